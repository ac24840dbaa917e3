// The part of WallConditions that serves walls which move.
#include "solver/src/box/side_conditions.hpp"
#include "solver/src/walls/wall_conditions.hpp"

namespace ghostcell {

/// At a point of the laid wall. The true wall lies a little further along the normal.
template <int Dim>
auto WallConditions<Dim>::moving_values(const Flow<Dim>& flow, int body, int ghost,
                                        const Vec<Dim>& point, const Vec<Dim>& normal,
                                        double time) const -> Slopes {
  const WallMotion<Dim>& motion = flow.wall_motions[body];
  const Obstacle<Dim>& obstacle = problem_.obstacles[body];
  const double advance = motion.advance_at(point, normal);
  const Vec<Dim> on_wall = point + advance * normal;
  const Slopes slopes = ghost < 0 || slopes_.empty() ? Slopes{} : slopes_[ghost];
  Vec<Dim> shear;
  std::copy_n(slopes.begin(), Dim, shear.begin());
  Vec<Dim> velocity = motion.velocity_at(on_wall);
  if (obstacle.velocity) {
    velocity += motion.now.turned(obstacle.velocity(motion.now.to_body(on_wall), time));
  } else {
    shear -= dot(shear, normal) * normal;  // which continuity makes zero at a rigid wall
  }
  Slopes values{};
  std::ranges::copy(velocity - advance * shear, values.begin());
  if (!flow.has_scalar()) return values;
  values[Dim] = scalar_number(obstacle.scalar.condition, flow.scalar().diffusivity,
                              obstacle.scalar.given(motion.now.to_body(on_wall), time));
  if (obstacle.scalar.condition == Condition::dirichlet) values[Dim] -= advance * slopes[Dim];
  return values;
}

template <int Dim>
void WallConditions<Dim>::set_moving_values(Flow<Dim>& flow, double time) {
  for (std::size_t i = 0; i < ghost_points_.size(); ++i) {
    const Ghost<Dim>& ghost = filler_.ghosts()[i];
    if (!flow.wall_motions[ghost.body].moves) continue;
    const Slopes values =
        moving_values(flow, ghost.body, filler_.numbers()[i], ghost_points_[i], ghost.normal, time);
    for (std::size_t f = 0; f < at_ghosts_.size(); ++f) at_ghosts_[f].given[i].value = values[f];
  }
  for (std::size_t k = 0; k < link_points_.size(); ++k) {
    const WallFace<Dim>& face = *mesh_.links[k].wall;
    if (!flow.wall_motions[face.body].moves) continue;
    const Slopes values =
        moving_values(flow, face.body, face.ghost, link_points_[k], face.normal, time);
    for (std::size_t f = 0; f < at_ghosts_.size(); ++f)
      flow.transported[f].at_links.set(k, values[f]);
  }
}

template <int Dim>
void WallConditions<Dim>::measure_slopes(Flow<Dim>& flow) {
  PerAxis<double*, Dim + 1> fields{};
  for (std::size_t f = 0; f < at_ghosts_.size(); ++f) fields[f] = flow.transported[f].value.data();
  slope_meter_.value().measure({fields.data(), at_ghosts_.size()}, slopes_);
}

// A slope s gives the laid wall the value g - advance * s, which changes the slope by `response`
// times as much. Each ghost solves that for itself, and a second round settles its neighbours.
template <int Dim>
void WallConditions<Dim>::settle_slopes(Flow<Dim>& flow, double time) {
  if (!slope_meter_) return;
  const Walls<Dim>& walls = mesh_.walls;
  Field& unit = flow.increment;
  std::fill_n(unit.data(), unit.size(), 0);
  for (WallValue& given : at_ghosts_[0].given) given.value = 1;
  filler_.fill(unit, at_ghosts_[0]);
  slope_meter_->measure(std::array{unit.data()}, responses_);

  slopes_.assign(walls.ghosts.size(), {});
  for (int round = 0; round < 2; ++round) {
    set_time(flow, time, round == 0);
    fill(flow, 0, at_ghosts_.size());
    used_slopes_ = slopes_;
    measure_slopes(flow);
    for (std::size_t g = 0; g < walls.ghosts.size(); ++g) {
      const Ghost<Dim>& ghost = walls.ghosts[g];
      const double advance = flow.wall_motions[ghost.body].advance_at(
          walls.on_body(walls.wall_point(ghost), ghost.body), ghost.normal);
      const double damping = std::max(1 + advance * responses_[g][0], 0.4);
      for (int f = 0; f <= Dim; ++f) {
        slopes_[g][f] = used_slopes_[g][f] + (slopes_[g][f] - used_slopes_[g][f]) / damping;
      }
    }
  }
}

template auto WallConditions<2>::moving_values(const Flow<2>&, int, int, const Vec<2>&,
                                               const Vec<2>&, double) const -> Slopes;
template void WallConditions<2>::set_moving_values(Flow<2>&, double);
template void WallConditions<2>::measure_slopes(Flow<2>&);
template void WallConditions<2>::settle_slopes(Flow<2>&, double);
template auto WallConditions<3>::moving_values(const Flow<3>&, int, int, const Vec<3>&,
                                               const Vec<3>&, double) const -> Slopes;
template void WallConditions<3>::set_moving_values(Flow<3>&, double);
template void WallConditions<3>::measure_slopes(Flow<3>&);
template void WallConditions<3>::settle_slopes(Flow<3>&, double);

}  // namespace ghostcell
