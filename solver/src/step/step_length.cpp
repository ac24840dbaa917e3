#include "solver/src/step/step_length.hpp"

namespace ghostcell {
namespace {

/// The largest speed / width that a side or wall gives to the cell next to it.
template <int Dim>
double boundary_rate(const Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  double rate = 0;
  for (int a = 0; a < Dim; ++a) {
    const AxisTable& inverse_width = mesh.metrics[a].inverse_width;
    for (int side = 0; side < 2 * Dim; ++side) {
      const double* addend = flow.transported[a].sides[side].addends.now.data();
      for_each_section_cell(mesh.sides[side].box, [&](const Index<Dim>& cell) {
        rate = std::max(rate, std::abs(*addend++) / 2 * inverse_width[cell[a]]);
      });
    }
    for (std::size_t k = 0; k < mesh.links.size(); ++k) {
      const double speed = std::abs(flow.transported[a].at_links.now[k]);
      rate = std::max(rate, speed * inverse_width[mesh.links[k].cell[a]]);
    }
  }
  return rate;
}

}  // namespace

template <int Dim>
double limiting_rate(const Flow<Dim>& flow, const Stepper<Dim>& stepper, bool first_step) {
  const Problem<Dim>& problem = stepper.problem;
  const FlowRates& rates = stepper.rates;
  const double width = stepper.box.domain.smallest_width;
  constexpr double per_passage = 4;  // keeps the sponge stable, and a slow flow moving
  // nu dt / dx^2 stays near 100, past which Crank-Nicolson no longer damps what the walls stir.
  constexpr double per_diffusion = 1.0 / 60;
  const double diffusivity = std::max(problem.viscosity, flow.transported.back().diffusivity);
  double rate =
      std::max({rates.advection, per_diffusion * diffusivity / (width * width),
                stepper.sources().acceleration_rate(flow), per_buoyancy_frequency * rates.buoyancy,
                stepper.subgrid ? 2 * stepper.subgrid->stability_rate() : 0.0,
                per_passage * problem.reference_velocity / problem.reference_length});
  if (first_step) {
    const double guess = rates.advection == 0 ? problem.reference_velocity / width : 0;
    // Crank-Nicolson damps a jump at the start only while the steps are this short.
    const double diffusion_rate = diffusivity / (width * width);
    rate = std::max({rate, boundary_rate(flow, stepper.mesh()), guess, diffusion_rate});
  }
  return stepper.mesh().layout.ranks.max(rate);
}

template double limiting_rate(const Flow<2>&, const Stepper<2>&, bool);
template double limiting_rate(const Flow<3>&, const Stepper<3>&, bool);

double step_at_rate(double rate, double courant, const Clock& clock, const ForcingStep& forcing) {
  constexpr double most_growth = 1.1;
  constexpr double shortening_at_jump = 64;
  if (!std::isfinite(rate)) return std::numeric_limits<double>::quiet_NaN();
  const double last = clock.last_step;
  const double step = last == 0 ? courant / rate : std::min(courant / rate, most_growth * last);
  if (!forcing.varies_after(clock.time)) return step;
  const double scale = courant / usual_courant;
  const double wanted = step / scale;
  const double followed =
      forcing.sharp(clock.time, wanted, usual_courant / rate / shortening_at_jump, last / scale);
  return followed < wanted ? scale * followed : step;
}

double step_towards(double end, double time, double wanted) {
  constexpr double slack = 1e-6;  // of a step, for the round-off in a sum of many
  constexpr double evened_steps = 50;
  if (std::isnan(wanted)) return wanted;
  const double steps_left = std::ceil((end - time) / wanted - slack);
  if (steps_left <= 0) return 0;
  return steps_left > evened_steps ? wanted : (end - time) / steps_left;
}

}  // namespace ghostcell
