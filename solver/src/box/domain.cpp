#include "solver/src/box/domain.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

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
double smallest_cell_width(const Grid<Dim>& grid) {
  double smallest = grid[0].length();
  for (const Axis& axis : grid.axes) {
    for (int i = 0; i < axis.cells(); ++i) smallest = std::min(smallest, axis.width(i));
  }
  return smallest;
}

/// The halo cells above the owned ones know whether the faces under them are closed.
template <int Dim>
CellFlags flags_without_bodies(const Domain<Dim>& domain) {
  const Layout<Dim>& layout = domain.layout;
  CellFlags flags(layout.size, 0xff);
  for_each_section_cell(layout.owned,
                        [&](const Index<Dim>& cell) { flags[layout.offset(cell)] = 0; });
  for (const SideCells<Dim>& side : domain.sides) {
    for (const Offset at : side.offsets) flags[at] |= cell_flag::closed(side.axis, side.direction);
  }
  for (int a = 0; a < Dim; ++a) {
    if (!domain.sides[2 * a + 1].offsets.empty()) continue;
    CellBox<Dim> above = layout.owned;
    above.begin[a] = above.end[a]++;
    for_each_section_cell(above, [&](const Index<Dim>& cell) {
      flags[layout.offset(cell)] &= ~cell_flag::closed(a, -1);
    });
  }
  return flags;
}

}  // namespace

template <int Dim>
Domain<Dim>::Domain(const Problem<Dim>& problem, const Layout<Dim>& storage)
    : order(problem.order),
      grid(problem.grid),
      layout(storage),
      smallest_width(smallest_cell_width(grid)) {
  for (int a = 0; a < Dim; ++a) {
    control.axes[a] = control_axis(problem, grid, a);
    metrics[a] = axis_metrics(control[a], layout.owned.begin[a] - 1, layout.owned.end[a] + 1,
                              problem.sides[2 * a].type, problem.sides[2 * a + 1].type,
                              a == row_axis ? 1 : 0);
    if (order == 2) continue;
    add_wide_metrics(metrics[a], grid[a], problem.sides[2 * a].type, problem.sides[2 * a + 1].type);
  }
  for (int side = 0; side < 2 * Dim; ++side) sides[side] = find_side_cells(grid, layout, side);
  empty_flags = flags_without_bodies(*this);
}

template struct Domain<2>;
template struct Domain<3>;

}  // namespace ghostcell
