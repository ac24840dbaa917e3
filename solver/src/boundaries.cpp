#include "solver/src/boundaries.hpp"

#include <utility>

namespace ghostcell {
namespace {

double halo_factor(bool value_is_given) { return value_is_given ? -1 : 1; }

/// A wall's value as it is, or its flux as a derivative along the normal into the fluid.
template <int Dim>
double scalar_number(const ScalarCondition<Dim>& wall, double diffusivity, double given) {
  return wall.condition == Condition::dirichlet || given == 0 ? given : -given / diffusivity;
}

}  // namespace

template <int Dim>
Boundaries<Dim>::Boundaries(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : problem_(problem),
      mesh_(mesh),
      filler_(mesh.walls, mesh.layout, problem.ghost_fill),
      halo_(halo_exchange(mesh.grid(), mesh.layout, 1)),
      deep_halo_(halo_exchange(mesh.grid(), mesh.layout, least_halo)),
      pressure_slopes_(filler_.pressure_values()),
      zero_slopes_(filler_.zero_values(Condition::neumann)),
      mass_balance_(problem, mesh),
      outflow_pressure_(problem, mesh),
      force_slopes_(filler_.ghosts().size()) {
  for (int s = 0; s < 2 * Dim; ++s) {
    const Side<Dim>& side = problem.sides[s];
    if (mesh.sides[s].offsets.empty()) continue;
    if (gives_velocity(side.type))
      velocity_rules_[s] = {problem, s, mesh.sides[s].box, side.velocity};
    if (problem.scalar) scalar_rules_[s] = {problem, s, mesh.sides[s].box, side.scalar.given};
  }
  for (const Ghost<Dim>& ghost : filler_.ghosts()) {
    ghost_points_.push_back(mesh.walls.on_body(mesh.walls.wall_point(ghost), ghost.body));
  }
  for (const WallLink<Dim>& link : mesh.links) {
    link_points_.push_back(mesh.walls.on_body(link.wall->point, link.wall->body));
    for (int side = 0; side < 2 * Dim; ++side) {
      meets_wall_[side] = meets_wall_[side] || mesh.sides[side].box.contains(link.cell);
    }
  }
}

template <int Dim>
Flow<Dim> Boundaries<Dim>::make_flow() const {
  const Layout<Dim>& layout = mesh_.layout;
  Flow<Dim> flow;
  for (int k = 0; k < Dim + (problem_.scalar ? 1 : 0); ++k) {
    const bool is_scalar = k == Dim;
    Transported<Dim>& one = flow.carried.emplace_back();
    for (Field* field : {&one.value, &one.next, &one.tendency}) *field = layout.make_field();
    one.diffusivity = is_scalar ? problem_.scalar->diffusivity : problem_.viscosity;
    for (const Obstacle<Dim>& obstacle : problem_.obstacles) {
      one.conditions.push_back(is_scalar ? obstacle.scalar.condition : Condition::dirichlet);
    }
    one.at_ghosts = filler_.zero_values(one.conditions);
    one.at_links = BoundaryNumbers(mesh_.links.size());
    for (int s = 0; s < 2 * Dim; ++s) {
      const Side<Dim>& side = problem_.sides[s];
      const bool given =
          is_scalar ? side.scalar.condition == Condition::dirichlet
                    : gives_velocity(side.type) || (side.type == SideType::slip && k == s / 2);
      one.sides[s] = {halo_factor(given), BoundaryNumbers(mesh_.sides[s].offsets.size())};
    }
  }
  for (Field& field : flow.face_velocity) field = layout.make_field();
  flow.pressure = layout.make_field();
  flow.increment = layout.make_field();
  return flow;
}

template <int Dim>
void Boundaries<Dim>::set_time(Flow<Dim>& flow, double time, bool afresh) {
  const bool walls_changed =
      set_walls(flow, time, std::exchange(walls_are_stale_, false) || afresh);
  bool changed = walls_changed;
  for (int side = 0; side < 2 * Dim; ++side) {
    const bool has_slivers = problem_.sides[side].type == SideType::inflow && meets_wall_[side];
    changed = set_side(flow, side, time, afresh || (walls_changed && has_slivers)) || changed;
  }
  if (changed) mass_balance_.weigh_given_fluxes(flow);
  if (is_due(problem_.force, afresh)) {
    for (std::size_t i = 0; i < force_slopes_.size(); ++i) {
      const Ghost<Dim>& ghost = filler_.ghosts()[i];
      force_slopes_[i] =
          dot(driving_force(problem_, mesh_.walls.wall_point(ghost), time), ghost.normal);
    }
  }
  time_ = time;
}

template <int Dim>
bool Boundaries<Dim>::set_side(Flow<Dim>& flow, int side, double time, bool afresh) {
  const Side<Dim>& given = problem_.sides[side];
  const SideCells<Dim>& cells = mesh_.sides[side];
  for (Transported<Dim>& one : flow.carried) one.sides[side].addends.changing = false;
  const bool velocity = gives_velocity(given.type) && is_due(given.velocity, afresh);
  const bool scalar = flow.has_scalar() && is_due(given.scalar.given, afresh);
  if (!velocity && !scalar) return false;
  const double width = mesh_.grid()[cells.axis].width(cells.index());
  std::size_t k = 0;
  for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
    const Vec<Dim> point = point_on_side(mesh_.grid(), mesh_.grid().centre(cell), side);
    if (velocity) {
      const Vec<Dim> value = velocity_rules_[side].mean(given.velocity, k, point, time);
      for (int a = 0; a < Dim; ++a) flow.carried[a].sides[side].addends.set(k, 2 * value[a]);
    }
    if (scalar) {
      SideRule& rule = flow.scalar().sides[side];
      const double number =
          scalar_number(given.scalar, flow.scalar().diffusivity,
                        scalar_rules_[side].mean(given.scalar.given, k, point, time));
      rule.addends.set(k, rule.factor < 0 ? 2 * number : -width * number);
    }
    ++k;
  });
  if (velocity && given.type == SideType::inflow) add_sliver_inflow(flow, side, time);
  return velocity;
}

/// Where a body meets an inflow, some of the inflow lies in the slivers. What it has there beyond
/// the wall's own velocity cannot flow along the wall, so it enters through the nearest cell.
template <int Dim>
void Boundaries<Dim>::add_sliver_inflow(Flow<Dim>& flow, int side, double time) const {
  const SideCells<Dim>& cells = mesh_.sides[side];
  BoundaryNumbers& addends = flow.carried[cells.axis].sides[side].addends;
  for (int k = 0; meets_wall_[side] && k < mesh_.links.size(); ++k) {
    const WallLink<Dim>& link = mesh_.links[k];
    if (!link.owned || link.axis() == cells.axis || !cells.box.contains(link.cell)) continue;
    const Vec<Dim> just_off_wall = link.wall->point + 1e-6 * link.distance * link.wall->normal;
    const Vec<Dim> point = point_on_side(mesh_.grid(), just_off_wall, side);
    const double slip = problem_.sides[side].velocity(point, time)[cells.axis] -
                        flow.carried[cells.axis].at_links.now[k];
    if (!std::isfinite(slip)) continue;
    const auto face = std::ranges::lower_bound(cells.offsets, link.inner) - cells.offsets.begin();
    addends.now[face] += 2 * slip * link.sliver() / link.volume;
    addends.change[face] += 2 * slip * link.sliver() / link.volume;
  }
}

template <int Dim>
bool Boundaries<Dim>::set_walls(Flow<Dim>& flow, double time, bool afresh) {
  bool velocity = false;
  bool scalar = false;
  for (const Obstacle<Dim>& obstacle : problem_.obstacles) {
    velocity = velocity || is_due(obstacle.velocity, afresh);
    scalar = scalar || (flow.has_scalar() && is_due(obstacle.scalar.given, afresh));
  }
  for (Transported<Dim>& one : flow.carried) one.at_links.changing = false;
  if (!velocity && !scalar) return false;
  const auto evaluate = [&](int body, const Vec<Dim>& point, const auto& set) {
    const Obstacle<Dim>& obstacle = problem_.obstacles[body];
    if (velocity) {
      const Vec<Dim> value = obstacle.velocity(point, time);
      for (int a = 0; a < Dim; ++a) set(flow.carried[a], value[a]);
    }
    if (scalar) {
      set(flow.scalar(), scalar_number(obstacle.scalar, flow.scalar().diffusivity,
                                       obstacle.scalar.given(point, time)));
    }
  };
  for (std::size_t i = 0; i < ghost_points_.size(); ++i) {
    evaluate(filler_.ghosts()[i].body, ghost_points_[i],
             [i](Transported<Dim>& one, double value) { one.at_ghosts.given[i].value = value; });
  }
  for (std::size_t k = 0; k < link_points_.size(); ++k) {
    evaluate(mesh_.links[k].wall->body, link_points_[k],
             [k](Transported<Dim>& one, double value) { one.at_links.set(k, value); });
  }
  return velocity;
}

template <int Dim>
void Boundaries<Dim>::fill_components(Flow<Dim>& flow, std::size_t count) {
  PerAxis<double*, Dim + 1> fields{};
  PerAxis<const GhostValues<Dim>*, Dim + 1> values{};
  for (std::size_t k = 0; k < count; ++k) {
    fields[k] = flow.carried[k].value.data();
    values[k] = &flow.carried[k].at_ghosts;
  }
  filler_.fill({fields.data(), count}, {values.data(), count});
  halo_({fields.data(), count});
  std::size_t side_cells = 0;
  for (const SideCells<Dim>& cells : mesh_.sides) side_cells += cells.offsets.size();
  const int parts = parts_for(side_cells);
  run_parts(parts, [&](int part) {
    for (int side = 0; side < 2 * Dim; ++side) {
      const SideCells<Dim>& cells = mesh_.sides[side];
      const std::size_t end = cells.offsets.size() * (part + 1) / parts;
      for (std::size_t k = 0; k < count; ++k) {
        const SideRule& rule = flow.carried[k].sides[side];
        for (std::size_t i = cells.offsets.size() * part / parts; i < end; ++i) {
          double* inner = fields[k] + cells.offsets[i];
          inner[cells.outward] = rule.factor * *inner + rule.addends.now[i];
        }
      }
    }
  });
}

/// The differences read the halo only past an outflow; the other sides are for those who look.
template <int Dim>
void Boundaries<Dim>::fill_pressure_sides(Field& field, bool all_sides) const {
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const Offset out = cells.outward;
    if (problem_.sides[side].type == SideType::outflow) {
      for (const Offset at : cells.offsets) field[at + out] = -field[at];
    } else if (all_sides && !cells.offsets.empty()) {
      const double ratio = mesh_.grid()[cells.axis].width(cells.index()) *
                           mesh_.metrics[cells.axis].gradient(-cells.direction)[cells.index()];
      const int walled = cell_flag::closed(cells.axis, -cells.direction);
      for (const Offset at : cells.offsets) {
        const double slope = (mesh_.flags[at] & walled) != 0 ? 0 : field[at] - field[at - out];
        field[at + out] = field[at] + ratio * slope;
      }
    }
  }
}

// At a wall the pressure gradient balances the force on the fluid. Without one, this is the
// paper's homogeneous Neumann condition; with one, it lets a fluid stay at rest.
template <int Dim>
void Boundaries<Dim>::fill_pressure(Flow<Dim>& flow, bool all_sides, bool afresh) {
  for (std::size_t i = 0; i < force_slopes_.size(); ++i) {
    double slope = force_slopes_[i];
    if (flow.has_scalar()) {
      const Ghost<Dim>& ghost = filler_.ghosts()[i];
      const WallValue& given = flow.scalar().at_ghosts.given[i];
      const double scalar = given.condition == Condition::dirichlet
                                ? given.value
                                : flow.scalar().value[filler_.offsets()(ghost.cell)] +
                                      given.value * dot(ghost.to_wall(), ghost.normal);
      slope += scalar * dot(problem_.scalar->gravity, ghost.normal);
    }
    pressure_slopes_.given[i].value = slope;
  }
  filler_.fill(flow.pressure, pressure_slopes_);
  deep_halo_(flow.pressure);
  fill_pressure_sides(flow.pressure, all_sides);
  outflow_pressure_.update(flow, time_, afresh);
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    const std::vector<double>& on_side = outflow_pressure_.on_side(side);
    for (std::size_t k = 0; k < on_side.size(); ++k) {
      flow.pressure[cells.offsets[k] + cells.outward] += 2 * on_side[k];
    }
  }
}

template <int Dim>
void Boundaries<Dim>::fill_increment(Flow<Dim>& flow) {
  filler_.fill(flow.increment, zero_slopes_);
  halo_(flow.increment);
  fill_pressure_sides(flow.increment, false);
}

template class Boundaries<2>;
template class Boundaries<3>;

}  // namespace ghostcell
