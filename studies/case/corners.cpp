// Sharp corners and edges, as the grid sees them. The flow is singular there, at any order.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "ghostcell/run/case.hpp"

namespace ghostcell {

template <int Dim>
std::vector<WallFace<Dim>> corner_faces(const Walls<Dim>& walls) {
  const double least_cosine = std::cos(40 * std::numbers::pi / 180);
  const Grid<Dim>& grid = walls.grid;
  std::unordered_multimap<std::size_t, const WallFace<Dim>*> faces_of_cell;
  for (const WallFace<Dim>& face : walls.faces)
    faces_of_cell.emplace(grid.number(face.cell), &face);
  std::vector<WallFace<Dim>> found;
  for (const WallFace<Dim>& face : walls.faces) {
    CellBox<Dim> around;
    for (int a = 0; a < Dim; ++a) {
      around.begin[a] = face.cell[a] - 1;
      around.end[a] = face.cell[a] + 2;
    }
    bool turns = false;
    for_each_cell(around, [&](const Index<Dim>& cell) {
      if (turns || !grid.holds(cell)) return;
      const auto [first, last] = faces_of_cell.equal_range(grid.number(grid.wrap(cell)));
      turns = std::any_of(first, last, [&](const auto& other) {
        return other.second->body == face.body &&
               dot(other.second->normal, face.normal) < least_cosine;
      });
    });
    if (turns) found.push_back(face);
  }
  return found;
}

template std::vector<WallFace<2>> corner_faces(const Walls<2>&);
template std::vector<WallFace<3>> corner_faces(const Walls<3>&);

}  // namespace ghostcell
