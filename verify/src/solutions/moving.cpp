// Flows through which a body moves. Its wall takes the flow's velocity wherever it is.
#include <numbers>

#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

/// Tags that change make the error scatter from grid to grid, so less than 1.8 is asked.
constexpr double moving_order = 1.5;

ExactState<2> swelling_eddies(const JetVector<2>& at, const Jet<2>& t) {
  const Jet<2> x = std::numbers::pi * at[0];
  const Jet<2> y = std::numbers::pi * at[1];
  const Jet<2> strength = 0.5 + t * (1 - t);
  return {.velocity = {strength * sin(x) * cos(y), -strength * cos(x) * sin(y)},
          .pressure = 0.3 * strength * at[0] * at[1],
          .scalar = sin(2 * at[0] + 1.5 * at[1] - 3 * t)};
}

[[gnu::flatten]] ExactState<3> swelling_roll(const JetVector<3>& x, const Jet<3>& t) {
  const Jet<3> strength = (0.5 + t) * (1 + 0.5 * x[2] * x[2] * x[2]);
  return {
      .velocity = {-strength * x[1] * (1 - x[0] * x[0]), strength * x[0] * (1 - x[1] * x[1]), {}},
      .pressure = 0.3 * x[0] * x[2]};
}

}  // namespace

void add_moving(Catalogue& catalogue) {
  ManufacturedFlow<2> flow{.name = "moving.ellipse",
                           .exact = swelling_eddies,
                           .bodies = {{make_ellipse(off_centre<2>(), {0.9, 0.55}, 20)}},
                           .grids = {32, 48, 72, 108},
                           .scalar = {{.diffusivity = 0.07}},
                           .orders = {{"velocity", moving_order}, {"scalar", moving_order}},
                           .drift = {0.5, 0.2},
                           .turning = 60};
  add_grid_studies(catalogue, flow);

  // A cell changes its tag at the start of a step, so up to half a step early or late. That is of
  // first order, but a small share of the grid's own error, and only the share is checked.
  flow.name = "time.retagged";
  flow.grids = {48};
  flow.orders = {};
  add_time_studies(catalogue, flow);

  // This box's walls stay between a node and a centre, and no cell's nearest wall changes.
  constexpr double h = 2.0 / 48;
  flow.name = "time.moving";
  flow.bodies = {{make_box<2>({0.02 * h, 0.05 * h}, {20 * h, 14 * h})}};
  flow.drift = Vec<2>{0, 0.4 * h} / flow.end;
  flow.turning = 0;
  // A moving wall's faces catch up over a fixed time, which keeps its force quiet. That leaves the
  // velocity a small error of first order.
  flow.orders = {{"velocity", first_order}, {"scalar", second_order}};
  add_time_studies(catalogue, flow);

  add_grid_studies<3>(catalogue, {.name = "moving.sphere",
                                  .exact = swelling_roll,
                                  .bodies = {{make_ball(off_centre<3>(), 0.9)}},
                                  .end = 0.25,
                                  .grids = {16, 24, 32},
                                  .orders = {{"velocity", moving_order}},
                                  .drift = {0.6, 0.3, -0.4}});
}

}  // namespace ghostcell::verify
