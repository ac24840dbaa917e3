// A pulsing cellular flow round a sphere, in which all three components vary along all three axes.
#include "verify/src/convergence/manufactured.hpp"

namespace ghostcell::verify {
namespace {

// Polynomials, because the forcing is evaluated in every cell at every stage.
[[gnu::flatten]] ExactState<3> cellular_flow(const JetVector<3>& x, const Jet<3>& t) {
  JetVector<3> wave;  // zero on the sides
  JetVector<3> slope;
  for (int a = 0; a < 3; ++a) {
    const Jet<3> square = x[a] * x[a];
    wave[a] = x[a] * (1 - square);
    slope[a] = 1 - 3 * square;
  }
  const Jet<3> pulse = 0.25 + t * (1 - 2 * t);
  return {.velocity = {pulse * wave[0] * slope[1] * slope[2],
                       0.5 * pulse * slope[0] * wave[1] * slope[2],
                       -1.5 * pulse * slope[0] * slope[1] * wave[2]},
          .pressure = pulse * (wave[0] * x[1] + wave[2])};
}

}  // namespace

void add_sphere(Catalogue& catalogue) {
  add_grid_studies<3>(catalogue, {.name = "navier_stokes.sphere",
                                  .exact = cellular_flow,
                                  .bodies = {{make_ball(off_centre<3>(), 0.9)}},
                                  .end = 0.25,
                                  .grids = {16, 24, 32, 48},
                                  .orders = {{"velocity", second_order},
                                             {"velocity", 1.6, "wall"},
                                             {"pressure", 1.5},
                                             {"wall_shear", first_order},
                                             {"wall_pressure", first_order}}});
}

}  // namespace ghostcell::verify
