// Four pulsing vortices round a circle. They slide along its wall and pass through it, so every
// wall value changes in space and time. The pressure has a gradient normal to every wall.
#include <numbers>

#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

ExactState<2> pulsing_vortices(const JetVector<2>& at, const Jet<2>& t) {
  const Jet<2> x = std::numbers::pi * at[0];
  const Jet<2> y = std::numbers::pi * at[1];
  const Jet<2> pulse = 0.7 + 0.3 * sin(5 * t);
  return {.velocity = {pulse * sin(x) * cos(y), -pulse * cos(x) * sin(y)},
          .pressure = 0.3 * pulse * sin(x) * sin(y)};
}

}  // namespace

void add_vortices(Catalogue& catalogue) {
  ManufacturedFlow<2> flow{.name = "navier_stokes.uniform",
                           .exact = pulsing_vortices,
                           .bodies = {{make_ball(off_centre<2>(), 0.8)}},
                           .grids = {32, 48, 72, 108},
                           .step_per_spacing = 1,
                           .orders = {{"velocity", second_order},
                                      {"velocity", 1.6, "wall"},
                                      {"pressure", 1.4},
                                      {"wall_shear", first_order},
                                      {"wall_pressure", rough_first_order}}};
  add_grid_studies(catalogue, flow);
  add_interpolated_studies(catalogue, flow);

  flow.name = "navier_stokes.stretched";
  flow.stretch = 0.4;
  add_grid_studies(catalogue, flow);

  flow.name = "time.body";
  flow.stretch = 0;
  flow.grids = {48};
  // At a wall the pressure is of first order in time, so its limit only guards today's value.
  flow.orders = {{"velocity", second_order}, {"wall_shear", second_order}, {"pressure", 1.1}};
  add_time_studies(catalogue, flow);

  flow.name = "time.no_body";
  flow.bodies = {};
  flow.periodic = true;
  flow.orders = {{"velocity", second_order}, {"pressure", second_order}};
  add_time_studies(catalogue, flow);

  flow.name = "fourth_order.no_body";
  flow.order = 4;
  flow.step_per_spacing = 0.5;
  flow.periodic = false;
  flow.stretch = 0.4;
  flow.end = 0.2;
  flow.grids = {32, 48, 72};
  flow.orders = {{"velocity", 3.8}, {"pressure", 2.7}};
  add_grid_studies(catalogue, flow);

  flow.name = "fourth_order.body";
  flow.bodies = {{make_ball(off_centre<2>(), 0.8)}};
  flow.grids = {32, 48, 72, 108};
  flow.orders = {{"velocity", 2.7}, {"wall_shear", 1.8}, {"wall_pressure", 1.8}};
  add_grid_studies(catalogue, flow);
}

}  // namespace ghostcell::verify
