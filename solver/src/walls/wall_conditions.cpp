#include "solver/src/walls/wall_conditions.hpp"

#include "solver/src/box/side_conditions.hpp"

namespace ghostcell {
namespace {

/// The direction along which a ghost's row takes the pressure's slope. That is the normal, unless
/// its stencil lacks an axis, and so cannot see the whole gradient.
template <int Dim>
Vec<Dim> slope_direction(const Walls<Dim>& walls, int number) {
  const Ghost<Dim>& ghost = walls.ghosts[number];
  bool whole = ghost.line_axis < 0;
  for (int a = 0; a < Dim; ++a)
    whole = whole && (ghost.far[a] != ghost.cell[a] || ghost.normal[a] == 0);
  if (whole) return ghost.normal;
  const GhostRow<Dim> row = pressure_row(walls, number);
  if (row.wall == 0) return ghost.normal;
  Vec<Dim> rise;
  for (const auto& term : row.terms) {
    rise += term.weight * (walls.grid.centre(ghost.cell) - walls.grid.centre(term.cell));
  }
  return rise / row.wall;
}

}  // namespace

template <int Dim>
WallConditions<Dim>::WallConditions(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : problem_(problem),
      mesh_(mesh),
      filler_(mesh, problem.ghost_fill),
      at_ghosts_(Dim, filler_.zero_values(Condition::dirichlet)),
      pressure_slopes_(filler_.pressure_values()),
      zero_slopes_(filler_.zero_values(Condition::neumann)),
      force_slopes_(filler_.ghosts().size()) {
  if (walls_move(problem, mesh.walls)) slope_meter_.emplace(mesh, filler_.offsets());
  if (problem.scalar) {
    std::vector<Condition> conditions;
    for (const Obstacle<Dim>& one : problem.obstacles) conditions.push_back(one.scalar.condition);
    at_ghosts_.push_back(filler_.zero_values(conditions));
  }
  for (const GhostValues<Dim>& values : at_ghosts_) before_.push_back(values.given);
  changes_ = before_.front();
  for (const int number : filler_.numbers()) {
    const Ghost<Dim>& ghost = mesh.walls.ghosts[number];
    slope_directions_.push_back(slope_direction(mesh.walls, number));
    ghost_points_.push_back(mesh.walls.on_body(mesh.walls.wall_point(ghost), ghost.body));
  }
  for (const WallLink<Dim>& link : mesh.links) {
    link_points_.push_back(mesh.walls.on_body(link.wall->point, link.wall->body));
    for (int side = 0; side < 2 * Dim; ++side) {
      meets_side_[side] = meets_side_[side] || mesh.sides[side].box.contains(link.cell);
    }
  }
}

template <int Dim>
bool WallConditions<Dim>::set_time(Flow<Dim>& flow, double time, bool afresh) {
  afresh = std::exchange(stale_, false) || afresh;
  const double before = std::min(time, std::exchange(time_, time));
  if (afresh) force_time_.reset();
  bool velocity = afresh;
  bool scalar = afresh;
  for (const Obstacle<Dim>& obstacle : problem_.obstacles) {
    velocity = velocity || varies_after(obstacle.velocity, before);
    scalar = scalar || varies_after(obstacle.scalar.given, before);
  }
  scalar = scalar && flow.has_scalar();
  for (Transported<Dim>& one : flow.transported) one.at_links.changing = false;
  const bool moving = !flow.wall_motions.empty();
  changed_ = moving || velocity || scalar;
  for (std::size_t f = 0; changed_ && f < before_.size(); ++f) before_[f] = at_ghosts_[f].given;
  if (moving) set_moving_values(flow, time);
  if (!velocity && !scalar) return moving;
  const auto evaluate = [&](int body, const Vec<Dim>& point, const auto& set) {
    if (moving && flow.wall_motions[body].moves) return;
    const Obstacle<Dim>& obstacle = problem_.obstacles[body];
    if (velocity) {
      const Vec<Dim> value = obstacle.velocity(point, time);
      for (int a = 0; a < Dim; ++a) set(a, value[a]);
    }
    if (scalar) {
      set(Dim, scalar_number(obstacle.scalar.condition, flow.scalar().diffusivity,
                             obstacle.scalar.given(point, time)));
    }
  };
  for (std::size_t i = 0; i < ghost_points_.size(); ++i) {
    evaluate(filler_.ghosts()[i].body, ghost_points_[i],
             [&](int field, double value) { at_ghosts_[field].given[i].value = value; });
  }
  for (std::size_t k = 0; k < link_points_.size(); ++k) {
    evaluate(mesh_.links[k].wall->body, link_points_[k],
             [&](int field, double value) { flow.transported[field].at_links.set(k, value); });
  }
  return velocity || moving;
}

/// Where a body meets an inflow, some of the inflow lies in the slivers. What it has there beyond
/// the wall's own velocity enters through the nearest cell. Only the conservative flux passes more
/// along the wall than its own velocity, so for the others only the slip at the wall counts.
template <int Dim>
void WallConditions<Dim>::add_sliver_inflow(Flow<Dim>& flow, int side, double time) const {
  const SideCells<Dim>& cells = mesh_.sides[side];
  BoundaryNumbers& addends = flow.transported[cells.axis].sides[side].addends;
  for (int k = 0; meets_side_[side] && k < mesh_.links.size(); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned || link.axis() == cells.axis || !cells.box.contains(link.cell)) continue;
    const auto slip_at = [&](double depth) {
      const Vec<Dim> point = link.wall->point + depth * link.wall->normal;
      return problem_.sides[side].velocity(point_on_side(mesh_.grid(), point, side),
                                           time)[cells.axis] -
             flow.transported[cells.axis].at_links.now[k];
    };
    const bool whole = problem_.wall_flux == WallFlux::conservative;
    const double slip =
        slip_at(whole ? dot(link.to_face, link.wall->normal) / 2 : 1e-6 * link.distance);
    if (!std::isfinite(slip)) continue;
    const auto face = std::ranges::lower_bound(cells.offsets, link.inner) - cells.offsets.begin();
    addends.now[face] += 2 * slip * link.sliver() / link.volume;
    addends.change[face] += 2 * slip * link.sliver() / link.volume;
  }
}

template <int Dim>
void WallConditions<Dim>::fill(Flow<Dim>& flow, std::size_t begin, std::size_t end) {
  const std::size_t count = end - begin;
  PerAxis<double*, Dim + 1> fields{};
  PerAxis<const GhostValues<Dim>*, Dim + 1> values{};
  for (std::size_t k = 0; k < count; ++k) {
    fields[k] = flow.transported[begin + k].value.data();
    values[k] = &at_ghosts_[begin + k];
  }
  filler_.fill({fields.data(), count}, {values.data(), count});
}

template <int Dim>
void WallConditions<Dim>::fill_change(int field, Field& change, bool of_walls) {
  std::vector<WallValue>& given = at_ghosts_[field].given;
  for (std::size_t i = 0; i < given.size(); ++i) {
    changes_[i] = {given[i].condition,
                   of_walls && changed_ ? given[i].value - before_[field][i].value : 0};
  }
  std::swap(given, changes_);
  filler_.fill(change, at_ghosts_[field]);
  std::swap(given, changes_);
}

// At a wall the pressure gradient balances the force on the fluid and its acceleration. Without
// them, this is the paper's homogeneous Neumann condition; with the first, it lets a fluid stay at
// rest.
template <int Dim>
void WallConditions<Dim>::fill_pressure(Flow<Dim>& flow) {
  const double time = time_ - flow.pressure_lag;
  if (!force_time_ || varies_after(problem_.force, std::min(time, *force_time_))) {
    for (std::size_t i = 0; i < force_slopes_.size(); ++i) {
      const Vec<Dim> point = mesh_.walls.wall_point(filler_.ghosts()[i]);
      force_slopes_[i] = dot(driving_force(problem_, point, time), slope_directions_[i]);
    }
  }
  force_time_ = time;
  for (std::size_t i = 0; i < force_slopes_.size(); ++i) {
    const Ghost<Dim>& ghost = filler_.ghosts()[i];
    double slope = force_slopes_[i];
    if (!flow.wall_motions.empty()) {
      slope -= dot(flow.wall_motions[ghost.body].acceleration_at(ghost_points_[i]),
                   slope_directions_[i]);
    }
    if (flow.has_scalar()) {
      const WallValue& given = at_ghosts_[Dim].given[i];
      const double scalar = given.condition == Condition::dirichlet
                                ? given.value
                                : flow.scalar().value[filler_.offsets()(ghost.cell)] +
                                      given.value * dot(ghost.to_wall(), ghost.normal);
      const double lag = flow.pressure_lag * flow.rate_at(Dim, filler_.offsets()(ghost.cell));
      slope += (scalar - lag) * dot(problem_.scalar->gravity, slope_directions_[i]);
    }
    pressure_slopes_.given[i].value = slope;
  }
  filler_.fill(flow.pressure, pressure_slopes_);
}

template class WallConditions<2>;
template class WallConditions<3>;

}  // namespace ghostcell
