#include "solver/src/walls/mesh.hpp"

#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {
namespace {

/// The wall point is that of a ghost, which may lie at the far end of a periodic axis.
template <int Dim>
Vec<Dim> wall_to_face(const Grid<Dim>& grid, const Grid<Dim>& control, const WallFace<Dim>& face) {
  Vec<Dim> offset = grid.centre(face.cell) - face.point;
  offset[face.axis] = control[face.axis].node(face.cell[face.axis] + (face.direction > 0 ? 1 : 0)) -
                      face.point[face.axis];
  for (int a = 0; a < Dim; ++a) {
    if (grid[a].periodic()) offset[a] = std::remainder(offset[a], grid[a].length());
  }
  return offset;
}

template <int Dim>
std::vector<WallLink<Dim>> find_links(const Walls<Dim>& walls, const Grid<Dim>& control,
                                      const Surface<Dim>& surface, const Layout<Dim>& layout) {
  std::vector<WallLink<Dim>> links;
  for (const WallFace<Dim>& face : walls.faces) {
    const Axis& axis = walls.grid[face.axis];
    const int i = face.cell[face.axis];
    CellBox<Dim> reach = layout.owned;
    --reach.begin[face.axis];
    ++reach.end[face.axis];
    for (const int periods : {-1, 0, 1}) {
      Index<Dim> cell = face.cell;
      cell[face.axis] += periods * axis.cells();
      if ((periods != 0 && !axis.periodic()) || !reach.contains(cell)) continue;
      const Offset inner = layout.offset(cell);
      links.push_back({&face, cell, layout.owned.contains(cell), inner,
                       inner + face.direction * layout.strides[face.axis],
                       (axis.width(i) + axis.width(i + face.direction)) / 2,
                       control.face_area(face.cell, face.axis), control.volume(face.cell),
                       wall_to_face(walls.grid, control, face),
                       surface.patches[&face - walls.faces.data()].area});
    }
  }
  return links;
}

/// Tells the halo, if it lies above this cell, that the face between them is closed.
template <int Dim>
void close_upper_face(Mesh<Dim>& mesh, const Index<Dim>& cell, Offset at, int axis) {
  if (cell[axis] + 1 < mesh.layout.owned.end[axis]) return;
  mesh.flags[at + mesh.layout.strides[axis]] |= cell_flag::closed(axis, -1);
}

template <int Dim>
void flag_solid_cells(Mesh<Dim>& mesh) {
  const CellBox<Dim>& owned = mesh.layout.owned;
  CellBox<Dim> row_starts = owned;
  row_starts.end[0] = owned.begin[0] + 1;
  for_each_cell(row_starts, [&](Index<Dim> cell) {
    for (const auto* run = &mesh.walls.tags.run(cell); cell[0] < owned.end[0]; ++run) {
      const int end = std::min(run->end, owned.end[0]);
      for (; run->tag != Tag::fluid && cell[0] < end; ++cell[0]) {
        const Offset at = mesh.layout.offset(cell);
        mesh.flags[at] = 0xff;
        for (int a = 0; a < Dim; ++a) close_upper_face(mesh, cell, at, a);
      }
      cell[0] = end;
    }
  });
}

}  // namespace

template <int Dim>
Mesh<Dim>::Mesh(const Problem<Dim>& problem, const Domain<Dim>& domain, const Walls<Dim>& all_walls,
                Transfers<Dim> for_stencils)
    : walls(all_walls),
      order(domain.order),
      control(domain.control),
      layout(domain.layout),
      metrics(domain.metrics),
      sides(domain.sides),
      stencil_cells(std::move(for_stencils)),
      surface(build_surface(walls)),
      flags(domain.empty_flags),
      links(find_links(walls, control, surface, layout)),
      upwinds(problem.wall_upwinding) {
  flag_solid_cells(*this);
  for (int k = 0; k < links.size(); ++k) {
    const WallLink<Dim>& link = links[k];
    if (link.wall->blind()) blind_links.push_back(k);
    if (!is_projected(problem, *link.wall)) given_links.push_back(k);
    if (!link.owned) continue;
    flags[link.inner] |= cell_flag::closed(link.axis(), link.direction());
    if (link.direction() > 0) close_upper_face(*this, link.cell, link.inner, link.axis());
  }
  odd = find_odd_faces(problem, *this);
}

template struct Mesh<2>;
template struct Mesh<3>;

}  // namespace ghostcell
