// One rank's share of the grid and its walls, in the form that the kernels read.
#pragma once

#include <cstdint>

#include "solver/src/metrics.hpp"

namespace ghostcell {

/// What is known of a cell, in one byte.
namespace cell_flag {
/// The face does not join two fluid cells.
constexpr int closed(int axis, int direction) { return 1 << (2 * axis + (direction > 0 ? 1 : 0)); }
inline constexpr int inactive = 1 << 6;   ///< not a fluid cell of this rank
inline constexpr int insulated = 1 << 7;  ///< all its walls give the scalar's flux
}  // namespace cell_flag

/// A WallFace of an owned cell, or of the halo cell that shares a face with one along its axis.
template <int Dim>
struct WallLink {
  const WallFace<Dim>* wall = nullptr;
  Index<Dim> cell{};  ///< as stored, so perhaps past a periodic side
  bool owned = false;
  Offset inner = 0;
  Offset beyond = 0;
  double distance = 0;  ///< between those two centres

  int axis() const { return wall->axis; }
  int direction() const { return wall->direction; }
  int index() const { return cell[axis()]; }
  Offset face() const { return direction() > 0 ? beyond : inner; }
};

/// The owned cells that lie at one side of the domain; none if it is periodic.
template <int Dim>
struct SideCells {
  int axis = 0;
  int direction = 1;
  CellBox<Dim> box;
  Offset outward = 0;
  std::vector<Offset> offsets;  ///< in the order of for_each_section_cell

  int index() const { return box.begin[axis]; }
};

template <int Dim>
struct Mesh {
  const Walls<Dim>& walls;
  Layout<Dim> layout;
  PerAxis<AxisMetrics, Dim> metrics;
  std::vector<std::uint8_t> flags;
  std::vector<WallLink<Dim>> links;
  std::vector<int> blind_links;
  std::vector<int> shut_links;  ///< those whose face velocity is the wall's own
  PerAxis<SideCells<Dim>, 2 * Dim> sides;

  Mesh(const Problem<Dim>& problem, const Walls<Dim>& all_walls, const Layout<Dim>& storage);

  const Grid<Dim>& grid() const { return walls.grid; }
  bool active(Offset at) const { return (flags[at] & cell_flag::inactive) == 0; }
  /// The owned cells and one more along each axis, under which lie all the owned cells' faces.
  CellBox<Dim> face_box() const {
    CellBox<Dim> box = layout.owned;
    for (int& end : box.end) ++end;
    return box;
  }
};

/// Visits the cells of a box in the order of memory, on this thread.
template <int Dim, class Visit>
void for_each_section_cell(const CellBox<Dim>& box, const Visit& visit) {
  for_rows_between(box, 0, row_count(box), [&](Index<Dim> cell) {
    for (; cell[row_axis] < box.end[row_axis]; ++cell[row_axis]) visit(cell);
  });
}

template <int Dim, class Visit>
void for_each_fluid_cell(const Mesh<Dim>& mesh, const Visit& visit) {
  for_each_section_cell(mesh.layout.owned, [&](const Index<Dim>& cell) {
    const Offset at = mesh.layout.offset(cell);
    if (mesh.active(at)) visit(cell, at);
  });
}

/// The point of a side (x_min, x_max, ...) that lies in line with a cell.
template <int Dim>
Vec<Dim> point_on_side(const Grid<Dim>& grid, Vec<Dim> point, int side) {
  point[side / 2] = side % 2 == 0 ? grid[side / 2].low() : grid[side / 2].high();
  return point;
}

/// The first side that is an inflow, or -1.
template <int Dim>
int first_inflow(const Problem<Dim>& problem) {
  for (int side = 0; side < 2 * Dim; ++side) {
    if (problem.sides[side].type == SideType::inflow) return side;
  }
  return -1;
}

}  // namespace ghostcell
