// Stokes flow through periodic arrays, each in a unit cell with unit viscosity and pressure
// gradient.
#include <cmath>
#include <numbers>

#include "studies/accuracy/validation.hpp"

namespace ghostcell {
namespace {

/// The force on the body is 1, so the drag follows from the superficial velocity. It is measured in
/// `drag_unit` times that velocity.
Validation array_validation(const std::string& name, const std::string& label,
                            double solid_fraction, double drag_unit, double limit) {
  return {name, {validation_job(name)}, [=](const ValidationRuns& runs) {
            const std::vector<double> in_fluid = sound_summary(*runs[0]).mean_velocity;
            std::optional<double> drag;
            if (!in_fluid.empty()) drag = 1 / (drag_unit * (1 - solid_fraction) * in_fluid[0]);
            return std::vector{PublishedFlow{name, 0}.score(label, "drag", drag, limit)};
          }};
}

}  // namespace

std::vector<Validation> array_validations() {
  using std::numbers::pi;
  constexpr double spheres = 0.216;
  return {array_validation("cylinder-array", "F / (μ U)", 0.2, 1, 0.005),
          array_validation("cylinder-array-dense", "F / (μ U)", 0.4, 1, 0.005),
          array_validation("sphere-array", "F / (3 π μ d U)", spheres,
                           3 * pi * std::cbrt(6 * spheres / pi), 0.01)};
}

}  // namespace ghostcell
