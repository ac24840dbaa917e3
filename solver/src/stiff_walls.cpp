#include "solver/src/stiff_walls.hpp"

#include <algorithm>
#include <map>

namespace ghostcell {

template <int Dim>
StiffWalls::StiffWalls(const Mesh<Dim>& mesh, const std::vector<Condition>& conditions) {
  if (mesh.walls.rows.empty()) return;
  std::map<Offset, Cell> cells;
  for (const WallLink<Dim>& link : mesh.links) {
    const WallFace<Dim>& face = *link.wall;
    if (!link.owned || face.blind() || conditions[face.body] != Condition::dirichlet) continue;
    const double coupling = mesh.metrics[face.axis].laplace(face.direction)[link.index()];
    Cell& cell = cells.try_emplace(link.inner, Cell{link.inner}).first->second;
    cell.assumed += 2 * coupling;
    cell.actual += std::max(2.0, mesh.walls.rows[face.ghost].dirichlet.wall) * coupling;
  }
  for (const auto& [at, cell] : cells) {
    if (cell.actual > cell.assumed) cells_.push_back(cell);
  }
}

template StiffWalls::StiffWalls(const Mesh<2>&, const std::vector<Condition>&);
template StiffWalls::StiffWalls(const Mesh<3>&, const std::vector<Condition>&);

}  // namespace ghostcell
