#include "solver/src/mesh.hpp"

namespace ghostcell {
namespace {

/// The wall point is that of a ghost, which may lie at the far end of a periodic axis.
template <int Dim>
Vec<Dim> wall_to_face(const Grid<Dim>& grid, const WallFace<Dim>& face) {
  Vec<Dim> offset = grid.centre(face.cell) - face.point;
  offset[face.axis] += face.direction * grid[face.axis].width(face.cell[face.axis]) / 2;
  for (int a = 0; a < Dim; ++a) {
    if (grid[a].periodic()) offset[a] = std::remainder(offset[a], grid[a].length());
  }
  return offset;
}

template <int Dim>
std::vector<WallLink<Dim>> find_links(const Walls<Dim>& walls, const Surface<Dim>& surface,
                                      const Layout<Dim>& layout) {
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
                       walls.grid.face_area(face.cell, face.axis), walls.grid.volume(face.cell),
                       wall_to_face(walls.grid, face),
                       surface.patches[&face - walls.faces.data()].area});
    }
  }
  return links;
}

template <int Dim>
SideCells<Dim> find_side_cells(const Grid<Dim>& grid, const Layout<Dim>& layout, int side) {
  const int axis = side / 2;
  const int direction = side % 2 == 0 ? -1 : 1;
  SideCells<Dim> cells{axis, direction, layout.owned, direction * layout.strides[axis], {}};
  cells.box.begin[axis] = direction < 0 ? 0 : grid[axis].cells() - 1;
  const bool here = !grid[axis].periodic() && layout.owned.contains(cells.box.begin);
  cells.box.end[axis] = cells.box.begin[axis] + (here ? 1 : 0);
  for_each_section_cell(
      cells.box, [&](const Index<Dim>& cell) { cells.offsets.push_back(layout.offset(cell)); });
  return cells;
}

template <int Dim>
void flag_fluid_cells(Mesh<Dim>& mesh) {
  const Layout<Dim>& layout = mesh.layout;
  mesh.flags.assign(layout.size, 0xff);
  for_each_section_cell(layout.owned, [&](const Index<Dim>& cell) {
    if (mesh.walls.tags(cell) == Tag::fluid) mesh.flags[layout.offset(cell)] = 0;
  });
}

/// Closes the faces at walls and sides, and tells the halo cells above of the faces under them.
template <int Dim>
void flag_closed_faces(Mesh<Dim>& mesh) {
  for (const WallLink<Dim>& link : mesh.links) {
    mesh.flags[link.inner] |= cell_flag::closed(link.axis(), link.direction());
  }
  for (const SideCells<Dim>& side : mesh.sides) {
    for (const Offset at : side.offsets) {
      mesh.flags[at] |= cell_flag::closed(side.axis, side.direction);
    }
  }
  for (int a = 0; a < Dim; ++a) {
    CellBox<Dim> last_layer = mesh.layout.owned;
    last_layer.begin[a] = last_layer.end[a] - 1;
    for_each_section_cell(last_layer, [&](const Index<Dim>& cell) {
      const Offset at = mesh.layout.offset(cell);
      if ((mesh.flags[at] & cell_flag::closed(a, 1)) != 0) return;
      mesh.flags[at + mesh.layout.strides[a]] &= ~cell_flag::closed(a, -1);
    });
  }
}

}  // namespace

template <int Dim>
Mesh<Dim>::Mesh(const Problem<Dim>& problem, const Walls<Dim>& all_walls,
                const Layout<Dim>& storage)
    : walls(all_walls),
      surface(build_surface(walls)),
      layout(storage),
      links(find_links(walls, surface, layout)) {
  for (int a = 0; a < Dim; ++a) {
    metrics[a] = axis_metrics(grid()[a], layout.owned.begin[a] - 1, layout.owned.end[a] + 1,
                              problem.sides[2 * a].type, problem.sides[2 * a + 1].type);
  }
  for (int side = 0; side < 2 * Dim; ++side) sides[side] = find_side_cells(grid(), layout, side);
  for (int k = 0; k < links.size(); ++k) {
    if (links[k].wall->blind()) blind_links.push_back(k);
    if (links[k].wall->blind() || problem.wall_flux == WallFlux::closed) shut_links.push_back(k);
  }
  flag_fluid_cells(*this);
  flag_closed_faces(*this);
}

template struct Mesh<2>;
template struct Mesh<3>;

}  // namespace ghostcell
