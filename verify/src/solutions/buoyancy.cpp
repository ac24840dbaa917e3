// A density wave in a stratified eddy round a circle, under slanted gravity, so that the velocity
// and the scalar drive each other.
#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

ExactState<2> buoyant_eddy(const JetVector<2>& at, const Jet<2>& t) {
  const auto& [x, y] = at;
  const Jet<2> strength = 0.5 + t * (1 - t);
  return {.velocity = {-strength * y * (1 - x * x), strength * x * (1 - y * y)},
          .pressure = 0.3 * strength * x * y,
          .scalar = sin(2 * x + 1.5 * y - 3 * t)};
}

}  // namespace

void add_buoyancy(Catalogue& catalogue) {
  ManufacturedFlow<2> flow{.name = "buoyancy.value_walls",
                           .exact = buoyant_eddy,
                           .bodies = {{make_ball(off_centre<2>(), 0.8)}},
                           .grids = {32, 48, 72, 108},
                           .step_per_spacing = 1,
                           .scalar = {{.diffusivity = 0.07,
                                       .gravity = {0.6, -1.9},
                                       .background_gradient = {0.3, -0.95}}},
                           .orders = {{"scalar", second_order}, {"velocity", second_order}}};
  add_grid_studies(catalogue, flow);

  flow.name = "buoyancy.flux_walls";
  flow.scalar_walls = Condition::neumann;
  flow.orders = {{"scalar", first_order}, {"velocity", first_order}};
  add_grid_studies(catalogue, flow);

  flow.name = "time.flux_wall";
  flow.grids = {48};
  flow.orders = {{"scalar", second_order}, {"velocity", second_order}};
  add_time_studies(catalogue, flow);

  flow.order = 4;
  flow.step_per_spacing = 0.5;
  flow.stretch = 0.4;
  flow.end = 0.2;
  flow.grids = {32, 48, 72};
  flow.name = "fourth_order.flux_walls";
  flow.orders = {{"scalar", 1.8}, {"velocity", 2.7}};
  add_grid_studies(catalogue, flow);

  flow.name = "fourth_order.value_walls";
  flow.scalar_walls = Condition::dirichlet;
  flow.orders = {{"scalar", 2.7}, {"velocity", 2.7}};
  add_grid_studies(catalogue, flow);

  flow.name = "fourth_order.scalar";
  flow.bodies = {};
  flow.grids.push_back(108);
  flow.orders = {{"scalar", 3.8}, {"velocity", 3.8}};
  add_grid_studies(catalogue, flow);
}

}  // namespace ghostcell::verify
