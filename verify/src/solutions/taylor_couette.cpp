// Steady flow between a spinning circle and a still one round it. It needs no forcing.
#include <numbers>

#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

constexpr double inner_radius = 0.4;
constexpr double outer_radius = 0.85;
// The angular velocity is rigid + vortex / r^2, and the inner wall's speed is 1.
constexpr double couette_rigid =
    -inner_radius / (outer_radius * outer_radius - inner_radius * inner_radius);
constexpr double couette_vortex = -couette_rigid * outer_radius * outer_radius;

ExactState<2> couette_flow(const JetVector<2>& at, const Jet<2>&) {
  const double a = couette_rigid;
  const double b = couette_vortex;
  const Jet<2> x = at[0] - off_centre<2>()[0];
  const Jet<2> y = at[1] - off_centre<2>()[1];
  const Jet<2> r2 = x * x + y * y;
  const Jet<2> spin = a + b / r2;
  return {.velocity = {-spin * y, spin * x},
          .pressure = a * a * r2 / 2 + a * b * log(r2) - b * b / (2 * r2)};
}

}  // namespace

void add_taylor_couette(Catalogue& catalogue) {
  constexpr double viscosity = 0.05;
  ManufacturedFlow<2> flow{.name = "taylor_couette",
                           .exact = couette_flow,
                           .bodies = {{make_ball(off_centre<2>(), 2 * inner_radius)},
                                      {make_ball(off_centre<2>(), 2 * outer_radius), true}},
                           .viscosity = viscosity,
                           .end = 2,  // five decay times of the slowest mode
                           .grids = {32, 48, 72, 108, 162},
                           .step_per_spacing = 1,
                           .forced = false,

                           .torque = -4 * std::numbers::pi * viscosity * couette_vortex,
                           .orders = {{"velocity", second_order},
                                      {"pressure", 1.3},
                                      {"wall_shear", first_order},
                                      {"torque", 1.7},
                                      {"surface_torque", first_order}}};
  add_grid_studies(catalogue, flow);
  add_interpolated_studies(catalogue, flow);

  flow.name = "fourth_order.taylor_couette";
  flow.order = 4;
  flow.end = 1;
  flow.grids = {32, 48, 72};
  flow.orders = {{"velocity", 2.7}, {"wall_shear", 1.8}, {"wall_pressure", 1.8}};
  add_grid_studies(catalogue, flow);
}

}  // namespace ghostcell::verify
