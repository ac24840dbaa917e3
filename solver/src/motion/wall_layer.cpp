#include "solver/src/motion/wall_layer.hpp"

#include <unordered_set>

namespace ghostcell {
namespace {

// In cells. A narrower or less smooth weight would leave a ripple in the sum over a line of cells.
constexpr double layer_start = 0.25;
constexpr double layer_end = 3;

}  // namespace

// A step with three continuous derivatives, and a bump that gives back what the step takes from the
// integral of the distance.
double layer_weight(double widths) {
  constexpr double depth = layer_end - layer_start;
  constexpr double middle = (layer_start + layer_end) / 2;
  constexpr double taken = (middle * middle + depth * depth / 36) / 2;
  constexpr double bump = taken / (depth * middle / 630);
  const double s = std::clamp((widths - layer_start) / depth, 0.0, 1.0);
  const double rest = (1 - s) * (1 - s);
  return s * s * s * s * (35 - s * (84 - s * (70 - 20 * s)) + bump * rest * rest);
}

template <int Dim>
std::vector<LayerCell<Dim>> wall_layer(const Mesh<Dim>& mesh, const std::vector<bool>& chosen) {
  constexpr double most_advance = 0.3;  // of a wall within half a step, in cells
  const Walls<Dim>& walls = mesh.walls;
  std::vector<std::vector<Index<Dim>>> reached(chosen.size());
  for (const WallFace<Dim>& face : walls.faces) {
    if (chosen[face.body]) reached[face.body].push_back(face.cell);
  }
  std::vector<LayerCell<Dim>> layer;
  std::unordered_set<std::size_t> seen;
  for (int body = 0; body < chosen.size(); ++body) {
    std::vector<Index<Dim>>& cells = reached[body];
    seen.clear();
    std::erase_if(cells, [&](const Index<Dim>& cell) {
      return !seen.insert(walls.grid.number(cell)).second;
    });
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const Index<Dim> cell = cells[k];
      WallPoint<Dim> wall =
          walls.bodies[body].shape->nearest(walls.on_body(walls.grid.centre(cell), body));
      if (walls.bodies[body].fluid_inside) wall = {wall.point, -wall.normal, -wall.distance};
      Vec<Dim> across = walls.grid.widths(cell);
      for (int a = 0; a < Dim; ++a) across[a] *= wall.normal[a];
      if (wall.distance > (layer_end + most_advance) * norm(across)) continue;
      if (mesh.layout.owned.contains(cell))
        layer.push_back(
            {mesh.layout.offset(cell), body, wall, norm(across), mesh.control.volume(cell)});
      for (int side = 0; side < 2 * Dim; ++side) {
        Index<Dim> next = cell;
        next[side / 2] += side % 2 == 0 ? -1 : 1;
        if (!walls.grid.holds(next)) continue;
        next = walls.grid.wrap(next);
        if (walls.tags(next) == Tag::fluid && seen.insert(walls.grid.number(next)).second)
          cells.push_back(next);
      }
    }
  }
  return layer;
}

template std::vector<LayerCell<2>> wall_layer(const Mesh<2>&, const std::vector<bool>&);
template std::vector<LayerCell<3>> wall_layer(const Mesh<3>&, const std::vector<bool>&);

}  // namespace ghostcell
