#include "recon/src/stencils.hpp"

#include <algorithm>
#include <numeric>

namespace ghostcell::detail {
namespace {

/// A cell of the second layer may lie this many cells from the fluid.
constexpr int deepest_line = 3;

template <int Dim>
Ghost<Dim> lone_ghost(const Grid<Dim>& grid, const Index<Dim>& cell, const Contact<Dim>& wall) {
  return {cell, cell, grid.widths(cell), {}, wall.normal, wall.body};
}

template <int Dim>
void set_far(const Grid<Dim>& grid, Ghost<Dim>& ghost, int axis, int far) {
  ghost.far[axis] = far;
  ghost.span[axis] = grid[axis].centre(far) - grid[axis].centre(ghost.cell[axis]);
}

/// Moves the far corner out along `link`, through the cells that `may_enter` allows, until a wall
/// `depth` ahead has alpha <= limit. Returns whether it has.
template <int Dim, class MayEnter>
bool extend_stencil(const NearCells<Dim>& near, Ghost<Dim>& ghost, Link link, double depth,
                    double limit, MayEnter may_enter) {
  const int a = link.axis;
  for (int count = 1; count < near.grid()[a].cells() && may_enter(count); ++count) {
    set_far(near.grid(), ghost, a, link.from(ghost.cell, count)[a]);
    const double length = std::abs(ghost.span[a]);
    ghost.alpha[a] = std::min(depth / length, limit);
    if (depth <= limit * length + 4 * near.solid().tolerance()) return true;
  }
  return false;
}

/// Whether a value in this cell continues the flow at a wall with this normal.
template <int Dim>
bool continues_flow(NearCells<Dim>& near, NearCell<Dim>& cell, const Vec<Dim>& normal) {
  if (cell.tag == Tag::fluid) return true;
  const bool own_wall = cell.exposure == Exposure::nearest ||
                        (cell.exposure == Exposure::hidden && !cell.filled && near.is_clear(cell));
  return own_wall && !opposed(cell.wall.normal, normal);
}

/// The stencil through the fluid cell that lies `count` cells along `link`, if there is one.
template <int Dim>
std::optional<LineStencil<Dim>> line_towards(NearCells<Dim>& near, const Index<Dim>& cell,
                                             Link link, int count, double limit) {
  const Index<Dim> fluid = link.from(cell, count);
  if (!near.is_fluid(fluid)) return std::nullopt;
  const std::optional<Contact<Dim>> wall = near.crossing(fluid, link.reversed(), count);
  if (!wall) return std::nullopt;
  const auto may_enter = [&](int steps) {
    const Index<Dim> next = link.from(cell, steps);
    return steps <= count || (near.is_fluid(next) && !near.at(next)->cut(link.reversed()));
  };
  LineStencil<Dim> line{lone_ghost(near.grid(), cell, *wall)};
  Ghost<Dim>& ghost = line.ghost;
  ghost.line_axis = static_cast<std::int8_t>(link.axis);
  const double depth = norm(wall->point - near.grid().centre(cell));
  line.moved_wall = !extend_stencil(near, ghost, link, depth, limit, may_enter);
  if (std::abs(ghost.far[link.axis] - cell[link.axis]) < count) {
    set_far(near.grid(), ghost, link.axis, fluid[link.axis]);
    ghost.alpha[link.axis] = depth / std::abs(ghost.span[link.axis]);
  }
  return line;
}

/// From a ghost's wall point to the middle of its body.
template <int Dim>
Vec<Dim> way_to_middle(const NearCells<Dim>& near, const Ghost<Dim>& ghost,
                       const Bounds<Dim>& body) {
  const Vec<Dim> point = near.grid().centre(ghost.cell) + ghost.to_wall();
  return (body.low + body.high) / 2 + near.solid().shift_at(point, ghost.body) - point;
}

/// Along an axis, to that middle or failing that to the grid's. It leads away from corners, and
/// mirror images and periodic shifts choose alike.
template <int Dim>
int towards_middle(const NearCells<Dim>& near, const Ghost<Dim>& ghost, double ahead, int axis) {
  if (std::abs(ahead) > near.solid().tolerance()) return ahead > 0 ? 1 : -1;
  return 2 * ghost.cell[axis] < near.grid()[axis].cells() ? 1 : -1;
}

}  // namespace

template <int Dim>
bool holds_one_wall(NearCells<Dim>& near, const CellBox<Dim>& box, const Ghost<Dim>& ghost) {
  bool holds = true;
  for_each_cell(box, [&](const Index<Dim>& index) {
    if (!holds || index == ghost.cell) return;
    NearCell<Dim>* cell = near.at(index);
    holds = cell != nullptr && continues_flow(near, *cell, ghost.normal);
    for (const Link link : all_links<Dim>()) {
      if (holds && cell->cut(link) && box.contains(link.from(index))) holds = false;
    }
  });
  return holds;
}

template <int Dim>
std::optional<Ghost<Dim>> paper_stencil(NearCells<Dim>& near, const NearCell<Dim>& cell,
                                        double limit) {
  Ghost<Dim> ghost = lone_ghost(near.grid(), cell.index, cell.wall);
  for (int a = 0; a < Dim; ++a) {
    if (ghost.normal[a] == 0) continue;
    const Link link{a, ghost.normal[a] > 0 ? 1 : -1};
    const double depth = -cell.wall.distance * std::abs(ghost.normal[a]);
    const auto in_domain = [&](int count) {
      return near.grid().holds(link.from(cell.index, count));
    };
    if (!extend_stencil(near, ghost, link, depth, limit, in_domain)) return std::nullopt;
  }
  bool usable = holds_one_wall(near, box_between<Dim>(ghost.cell, ghost.far), ghost);
  for_each_dependency(ghost, [&](const Index<Dim>& index) {
    usable = usable && near.at(index) != &cell && !near.at(index)->has_no_value();
  });
  if (!usable) return std::nullopt;
  return ghost;
}

template <int Dim>
std::optional<LineStencil<Dim>> line_stencil(NearCells<Dim>& near, const NearCell<Dim>& cell,
                                             double limit) {
  const auto squareness = [](const LineStencil<Dim>& line) {
    return std::abs(line.ghost.normal[line.ghost.line_axis]) - (line.moved_wall ? 0.25 : 0);
  };
  // At a right-angled corner two lines are as square. The nearer wall then wins, so that a turned
  // body chooses alike.
  const auto is_better = [&](const LineStencil<Dim>& line, const LineStencil<Dim>& other) {
    const double gain = squareness(line) - squareness(other);
    if (std::abs(gain) > 1e-4) return gain > 0;
    return norm(line.ghost.to_wall()) < norm(other.ghost.to_wall()) - 16 * near.solid().tolerance();
  };
  std::optional<LineStencil<Dim>> best;
  for (int count = 1; count <= deepest_line && !best; ++count) {
    for (const Link link : all_links<Dim>()) {
      const auto line = line_towards(near, cell.index, link, count, limit);
      if (line && (!best || is_better(*line, *best))) best = line;
    }
  }
  return best;
}

template <int Dim>
void add_tangential_corners(NearCells<Dim>& near, Ghost<Dim>& ghost, const Shape<Dim>& shape) {
  Index<Dim> axes;
  std::iota(axes.begin(), axes.end(), 0);
  if (std::ranges::none_of(axes, [&](int a) { return ghost.far[a] == ghost.cell[a]; })) return;
  const Vec<Dim> ahead = way_to_middle(near, ghost, shape.bounds());
  // One corner may leave no room for the next, so their order must turn with the body.
  std::ranges::stable_sort(axes, {},
                           [&](int a) { return std::isnan(ahead[a]) ? 0 : -std::abs(ahead[a]); });
  for (const int a : axes) {
    if (ghost.far[a] != ghost.cell[a]) continue;
    const int inwards = towards_middle(near, ghost, ahead[a], a);
    for (const int direction : {inwards, -inwards}) {
      Ghost<Dim> wider = ghost;
      set_far(near.grid(), wider, a, ghost.cell[a] + direction);
      bool usable = holds_one_wall(near, box_between<Dim>(wider.cell, wider.far), wider);
      for (int c = 1; usable && c < stencil_corners<Dim>; ++c) {
        usable = near.at(wider.corner(c))->tag != Tag::solid;
      }
      if (!usable) continue;
      ghost = wider;
      break;
    }
  }
}

template bool holds_one_wall(NearCells<2>&, const CellBox<2>&, const Ghost<2>&);
template bool holds_one_wall(NearCells<3>&, const CellBox<3>&, const Ghost<3>&);
template std::optional<Ghost<2>> paper_stencil(NearCells<2>&, const NearCell<2>&, double);
template std::optional<Ghost<3>> paper_stencil(NearCells<3>&, const NearCell<3>&, double);
template std::optional<LineStencil<2>> line_stencil(NearCells<2>&, const NearCell<2>&, double);
template std::optional<LineStencil<3>> line_stencil(NearCells<3>&, const NearCell<3>&, double);
template void add_tangential_corners(NearCells<2>&, Ghost<2>&, const Shape<2>&);
template void add_tangential_corners(NearCells<3>&, Ghost<3>&, const Shape<3>&);

}  // namespace ghostcell::detail
