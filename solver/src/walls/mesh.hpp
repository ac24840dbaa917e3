// One rank's share of the domain with the walls laid on it.
#pragma once

#include "ghostcell/recon/surface.hpp"
#include "solver/src/box/domain.hpp"
#include "solver/src/box/transfers.hpp"
#include "solver/src/walls/odd_faces.hpp"

namespace ghostcell {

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
  /// From the cell to the one beyond, along the wall's normal.
  double normal_step() const { return distance * std::abs(wall->normal[axis()]); }
  /// Out of the fluid cell.
  Vec<Dim> outward_area() const { return direction() * area * Vec<Dim>::unit(axis()); }
  int axis() const { return wall->axis; }
  int direction() const { return wall->direction; }
  int index() const { return cell[axis()]; }
  Offset face() const { return direction() > 0 ? beyond : inner; }
};

template <int Dim>
bool gives_scalar_flux(const Problem<Dim>& problem, const WallFace<Dim>& face) {
  return problem.scalar && problem.obstacles[face.body].scalar.condition == Condition::neumann;
}

template <int Dim>
struct Mesh {
  const Walls<Dim>& walls;
  int order;
  const Grid<Dim>& control;  ///< see Domain
  const Layout<Dim>& layout;
  const PerAxis<AxisMetrics, Dim>& metrics;
  const PerAxis<SideCells<Dim>, 2 * Dim>& sides;
  Transfers<Dim> stencil_cells;  ///< see stencil_transfers
  Surface<Dim> surface;
  CellFlags flags;
  std::vector<WallLink<Dim>> links;
  std::vector<int> blind_links;
  std::vector<int> given_links;  ///< those whose face velocity is not projected
  bool upwinds;                  ///< see upwind_conductance
  OddFaces<Dim> odd;

  Mesh(const Problem<Dim>& problem, const Domain<Dim>& domain, const Walls<Dim>& all_walls,
       Transfers<Dim> for_stencils);

  const Grid<Dim>& grid() const { return walls.grid; }
  bool active(Offset at) const { return (flags[at] & cell_flag::inactive) == 0; }
  /// The owned cells and one more along each axis, under which lie all the owned cells' faces.
  CellBox<Dim> face_box() const {
    CellBox<Dim> box = layout.owned;
    for (int& end : box.end) ++end;
    return box;
  }
};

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
    if (mesh.active(at)) visit(cell, at, mesh.control.face_area(cell, side / 2));
  });
}

}  // namespace ghostcell
