// One rank's share of the grid and its walls, in the form that the kernels read.
#pragma once

#include <cstdint>

#include "ghostcell/recon/surface.hpp"
#include "solver/src/metrics.hpp"

namespace ghostcell {

/// What is known of a cell, in one byte.
namespace cell_flag {
/// The face does not join two fluid cells.
constexpr int closed(int axis, int direction) { return 1 << (2 * axis + (direction > 0 ? 1 : 0)); }
inline constexpr int inactive = 1 << 6;  ///< not a fluid cell of this rank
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
  double area = 0;
  double volume = 0;   ///< of the cell
  Vec<Dim> to_face;    ///< from the wall point to the face's centre
  Vec<Dim> wall_area;  ///< of the face's patch of the wall, into the fluid

  /// The volume of fluid between face and wall; negative if it is solid.
  double sliver() const { return projected_area() * dot(to_face, wall->normal); }
  double projected_area() const { return area * std::abs(wall->normal[axis()]); }
  /// Out of the fluid cell.
  Vec<Dim> outward_area() const { return direction() * area * Vec<Dim>::unit(axis()); }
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
  /// The face between a cell and the halo.
  Offset face(Offset cell) const { return direction > 0 ? cell + outward : cell; }
};

template <int Dim>
struct Mesh {
  const Walls<Dim>& walls;
  Surface<Dim> surface;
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

/// Calls visit(cell, offset, area of its face) for this rank's fluid cells at a side.
template <int Dim, class Visit>
void for_each_side_face(const Mesh<Dim>& mesh, int side, const Visit& visit) {
  for_each_section_cell(mesh.sides[side].box, [&](const Index<Dim>& cell) {
    const Offset at = mesh.layout.offset(cell);
    if (mesh.active(at)) visit(cell, at, mesh.grid().face_area(cell, side / 2));
  });
}

/// All the cells of the grid at a side.
template <int Dim>
CellBox<Dim> side_layer(const Grid<Dim>& grid, int side) {
  CellBox<Dim> layer = grid.box();
  const int a = side / 2;
  layer.begin[a] = side % 2 == 0 ? 0 : layer.end[a] - 1;
  layer.end[a] = layer.begin[a] + 1;
  return layer;
}

inline bool gives_velocity(SideType type) {
  return type == SideType::inflow || type == SideType::wall;
}

template <int Dim>
bool has_outflow(const Problem<Dim>& problem, const Region<Dim>& region) {
  for (int side = 0; side < 2 * Dim; ++side) {
    if (region.touches[side] && problem.sides[side].type == SideType::outflow) return true;
  }
  return false;
}

/// The force per unit mass, with that of the mean pressure gradient.
template <int Dim>
Vec<Dim> driving_force(const Problem<Dim>& problem, const Vec<Dim>& x, double time) {
  return problem.force(x, time) - problem.mean_pressure_gradient;
}

/// Whether any force or buoyancy acts.
template <int Dim>
bool is_forced(const Problem<Dim>& problem) {
  return problem.force || norm(problem.mean_pressure_gradient) > 0 ||
         (problem.scalar && norm(problem.scalar->gravity) > 0);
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
