#include "ghostcell/recon/walls.hpp"

#include <algorithm>
#include <string>

#include "recon/src/ghosts.hpp"
#include "recon/src/stencils.hpp"
#include "recon/src/tagging.hpp"

namespace ghostcell {
namespace {

template <int Dim>
void check_wall_input(const Walls<Dim>& walls) {
  for (const Axis& axis : walls.grid.axes) {
    if (axis.cells() < 2) throw BadInput("every axis of the grid needs at least two cells");
  }
  for (std::size_t b = 0; b < walls.bodies.size(); ++b) {
    if (!walls.bodies[b].shape) throw BadInput("body " + std::to_string(b) + " has no shape");
  }
  if (!(walls.method.alpha_limit > 0 && walls.method.alpha_limit <= 1)) {
    throw BadInput("alpha_limit must be above 0 and at most 1; 0.5 is always stable");
  }
  if (walls.method.layers < 1 || walls.method.layers > 2) {
    throw BadInput("the number of ghost layers must be 1 or 2");
  }
}

/// Settles which cells are fluid, given the demotions so far.
template <int Dim>
void settle_fluid(detail::NearCells<Dim>& near, Walls<Dim>& walls) {
  do {
    detail::reset_tags(near);
    detail::map_tags(near, walls.tags, walls.regions);
  } while (detail::fill_pockets(near, walls.regions, walls.fallbacks));
  if (walls.regions.empty()) {
    throw BadInput(
        "the bodies leave no fluid cell: check their sizes and positions, and which side of each "
        "is fluid, or use a smaller spacing");
  }
  detail::mark_exposure(near, walls.tags);
}

}  // namespace

template <int Dim>
Walls<Dim> build_walls(Grid<Dim> grid, std::vector<Body<Dim>> bodies, const Method& method) {
  Walls<Dim> walls{std::move(grid), std::move(bodies), method, {}, {}, {}, {}, {}, {}};
  check_wall_input(walls);
  const WallScheme& scheme = wall_scheme(method.scheme);
  const detail::Solid<Dim> solid(walls.grid, walls.bodies);
  detail::NearCells<Dim> near(walls.grid, solid, method.layers == 1 ? 1 : 1.5);
  detail::mark_cuts(near);
  detail::mark_hybrid_cells(near, scheme.band);

  // The first layer is settled alone, so that asking for a second does not change it.
  std::vector<Fallback<Dim>> stencil_fallbacks;
  for (int layers = 1; layers <= method.layers; ++layers) {
    do {
      settle_fluid(near, walls);
    } while (!detail::try_ghosts(near, scheme, layers, walls, stencil_fallbacks));
  }
  walls.swept = scheme.swept && !walls.rows.empty();
  for (Ghost<Dim>& ghost : walls.ghosts) {
    detail::add_tangential_corners(near, ghost, *walls.bodies[ghost.body].shape);
  }
  detail::map_tags(near, walls.tags, walls.regions);

  walls.fallbacks.insert(walls.fallbacks.end(), stencil_fallbacks.begin(), stencil_fallbacks.end());
  detail::find_faces(near, walls);
  detail::report_closed_gaps(near, walls.fallbacks);
  detail::report_unseen_parts(near, walls.fallbacks);
  return walls;
}

template <int Dim>
int Walls<Dim>::cycles() const {
  return static_cast<int>(std::count_if(ghosts.begin(), ghosts.end(),
                                        [](const Ghost<Dim>& ghost) { return ghost.block > 1; }));
}

template <int Dim>
Vec<Dim> Walls<Dim>::alpha_max() const {
  Vec<Dim> largest;
  for (const Ghost<Dim>& ghost : ghosts) {
    for (int a = 0; a < Dim; ++a) largest[a] = std::max(largest[a], ghost.alpha[a]);
  }
  return largest;
}

template <int Dim>
Vec<Dim> Walls<Dim>::on_body(const Vec<Dim>& point, int body) const {
  const auto periodic = [](const Axis& axis) { return axis.periodic(); };
  if (std::none_of(grid.axes.begin(), grid.axes.end(), periodic)) return point;
  const Bounds<Dim> bounds = bodies[body].shape->bounds();
  Vec<Dim> image = point;
  for (int a = 0; a < Dim; ++a) {
    const double extent = bounds.high[a] - bounds.low[a];
    if (!grid[a].periodic() || !std::isfinite(extent)) continue;
    const double period = grid[a].length();
    // Images that may touch cannot be told apart by their middles.
    if (extent > 0.99 * period)
      return point - detail::Solid<Dim>(grid, {bodies[body]}).shift_at(point, 0);
    image[a] -= std::round((point[a] - bounds.low[a] - extent / 2) / period) * period;
  }
  return image;
}

template <int Dim>
WallPoint<Dim> Walls<Dim>::nearest_wall(const Vec<Dim>& x) const {
  const detail::Contact<Dim> wall = detail::Solid<Dim>(grid, bodies).nearest(x);
  return {wall.point, wall.normal, wall.distance};
}

template struct Walls<2>;
template struct Walls<3>;
template Walls<2> build_walls(Grid<2>, std::vector<Body<2>>, const Method&);
template Walls<3> build_walls(Grid<3>, std::vector<Body<3>>, const Method&);

}  // namespace ghostcell
