#include "studies/run/judge/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/run/judge/leaks.hpp"
#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

/// The surface formulas hold neither the momentum nor the normal stress of such a wall.
template <int Dim>
bool has_through_flow(const Case& setup, const Simulation<Dim>& simulation, int body) {
  const GivenVector<Dim>& velocity = simulation.problem().obstacles[body].velocity;
  const auto& sites = simulation.surface().sites;
  const RigidWall<Dim> wall(simulation, body);
  return std::any_of(sites.begin(), sites.end(), [&](const WallSite<Dim>& site) {
    if (site.body != body) return false;
    const Vec<Dim> point = wall.own_point(site.point);
    const auto crosses_at = [&](double share) {
      const double time = std::max(share * simulation.clock().time, setup.disturbance_end);
      const Vec<Dim> value = velocity(point, time);
      return std::abs(dot(value, wall.own_vector(site.normal))) > 0.1 * norm(value);
    };
    return crosses_at(1) || crosses_at(0.93);
  });
}

template <int Dim>
void warn_of_bodies(const Case& setup, const Simulation<Dim>& simulation, const RunSummary& run,
                    std::vector<std::string>& warnings) {
  for (int b = 0; b < run.bodies.size(); ++b) {
    const BodySummary& body = run.bodies[b];
    const double gap = body.force_gap.value_or(0);
    const double noise =
        run.status == Status::periodic ? 0 : body.noise.value_or(0);  // of a last value
    if (gap > threshold::force_gap + noise && !setup.exact &&
        !has_through_flow(setup, simulation, b)) {
      warnings.push_back(fmt::format(
          "the two forces on '{}' differ by {:.0f} %, so its boundary layer is poorly resolved: "
          "compare with a finer grid",
          body.name, 100 * gap));
    }
  }
}

/// Over the last quarter of the run, so that a start's ringing is forgiven.
Extremes late_extremes(const TimeSeries& series) {
  Extremes found{series.last(), series.last()};
  for (std::size_t row = series.size(); row-- > 0 && series.time(row) > 0.75 * series.end_time();)
    found = {std::min(found.low, series.value(row)), std::max(found.high, series.value(row))};
  return found;
}

template <int Dim>
void warn_of_outlets(const Case& setup, const Measurements<Dim>& measured, const RunSummary& run,
                     std::vector<std::string>& warnings) {
  const double speed = std::max(measured.scales().peak_speed, measured.scales().driving_speed);
  for (int side = 0; side < 2 * Dim; ++side) {
    if (setup.sides[side].type != SideType::outflow) continue;
    const std::string name = side_name(side);
    const double inwards = late_extremes(measured.integrals()["backflow_" + name]).high;
    if (inwards > threshold::overshoot * speed) {
      warnings.push_back(fmt::format(
          "backflow at the outlet {}: fluid comes in there at up to {:.2g}, and an outflow cannot "
          "tell what it brings. Move that side further off",
          name, inwards));
      continue;
    }
    const Axis& axis = setup.axes[side / 2];
    for (std::size_t b = 0; b < run.bodies.size() && setup.stream.inflow == (side ^ 1); ++b) {
      const Bounds<3>& bounds = setup.bodies[b].bounds;
      const double room =
          side % 2 == 0 ? bounds.low[side / 2] - axis.low() : axis.high() - bounds.high[side / 2];
      const double wake = run.bodies[b].wake_length.value_or(0) * setup.reference.length;
      if (wake <= std::max(0.0, 0.5 * (room - setup.sides[side].sponge))) continue;
      warnings.push_back(
          fmt::format("the reversed flow in the wake of '{}' reaches over half way to the outlet "
                      "{} or its sponge, which "
                      "cuts it short: lengthen domain.{}",
                      run.bodies[b].name, name, "xyz"[side / 2]));
      break;
    }
  }
}

template <int Dim>
void warn_of_scalar(const Case& setup, const Integrals<Dim>& integrals,
                    std::vector<std::string>& warnings) {
  const Extremes& bounds = integrals.scalar_bounds();
  const Extremes found{late_extremes(integrals["scalar_min"]).low,
                       late_extremes(integrals["scalar_max"]).high};
  const double range = std::isfinite(bounds.range()) ? bounds.range() : found.range();
  const double excess = std::max(bounds.low - found.low, found.high - bounds.high);
  if (excess <= threshold::overshoot * std::max(range, 1e-3 * setup.reference.scalar)) return;
  warnings.push_back(fmt::format(
      "the scalar runs from {:.4g} to {:.4g}, out of the bounds of its data, {:.4g} to {:.4g}: its "
      "layers are not resolved. Use a finer grid, or less stretching",
      found.low, found.high, bounds.low, bounds.high));
}

void warn_of_budget(const Budget& budget, std::vector<std::string>& warnings) {
  for (const auto& [name, imbalance] :
       {std::pair{"mass", budget.mass}, {"momentum", budget.momentum}, {"scalar", budget.scalar}}) {
    if (imbalance.value_or(0) <= threshold::imbalance) continue;
    warnings.push_back(fmt::format(
        "the {} budget does not close, by {:.2g} % of its largest term: compare with a finer grid "
        "and a shorter step",
        name, 100 * imbalance.value_or(0)));
  }
}

}  // namespace

template <int Dim>
std::vector<std::string> run_warnings(const Case& setup, const Simulation<Dim>& simulation,
                                      const Measurements<Dim>& measured, const Judge<Dim>& judge,
                                      const RunSummary& run) {
  std::vector<std::string> warnings = judge.soundness().warnings();
  const std::vector<std::string> leaks = leak_warnings(setup, run);
  warnings.insert(warnings.end(), leaks.begin(), leaks.end());
  warn_of_bodies(setup, simulation, run, warnings);
  warn_of_outlets(setup, measured, run, warnings);
  if (setup.scalar) warn_of_scalar(setup, measured.integrals(), warnings);
  Budget unexplained = run.budget;
  if (!leaks.empty()) unexplained.mass = {};
  warn_of_budget(unexplained, warnings);
  if (run.status == Status::unsteady && judge.stability() == Stability::unstable) {
    warnings.push_back(fmt::format(
        "the flow looked steady at t = {:.4g}, but was unstable, and has not settled since it was "
        "disturbed: raise time.end",
        judge.tested_at()));
  } else if (run.status == Status::unsteady && judge.instability_grows()) {
    warnings.emplace_back("the swing of the lift is still growing: raise time.end");
  }
  if (run.status == Status::periodic && !run.bodies.empty() && !setup.has_motion() &&
      !measured.wall_means().over_last_period()) {
    warnings.emplace_back("no whole period of Cp and Cf was sampled: they are last values");
  }
  if (setup.output.average_from.value_or(-1) >= run.time) {
    warnings.emplace_back("the run ended before output.average_from, so nothing was averaged");
  }
  return warnings;
}

template <int Dim>
std::string advice_for(const Case& setup, const Walls<Dim>& walls, const Trouble& trouble,
                       double sound_step) {
  if (setup.time.step && *setup.time.step > sound_step)
    return "The step is beyond the Courant limit: leave time.step out, or shorten it";
  if (setup.time.courant > threshold::stable_courant(setup.order))
    return fmt::format("The Courant number is beyond the limit of {:.2f}: leave time.courant out",
                       threshold::stable_courant(setup.order));
  double spacing = INFINITY;
  for (const BoundaryLayer& layer : boundary_layers(setup, walls)) {
    if (!layer.of_scalar && !layer.resolved) spacing = std::min(spacing, layer.spacing_needed);
  }
  const bool leaks = trouble.body && setup.wall_flux == WallFlux::interpolated;
  const char* closing = leaks ? ", or on this grid method.wall_flux = conservative" : "";
  if (std::isfinite(spacing)) {
    return fmt::format("The boundary layer is not resolved: use a spacing of {:.2g} or less{}",
                       spacing, closing);
  }
  const Vec<Dim> alpha = walls.alpha_max();
  if (trouble.body && *std::max_element(alpha.begin(), alpha.end()) > 0.75)
    return "A ghost's alpha is too large for this step: use method.scheme = hgc, or a shorter step";
  if (trouble.body) return fmt::format("Use a finer grid at that wall{}", closing);
  return "The cells there are too long for this flow: use a finer grid with less stretching, or "
         "a longer sponge at an outlet";
}

template std::vector<std::string> run_warnings(const Case&, const Simulation<2>&,
                                               const Measurements<2>&, const Judge<2>&,
                                               const RunSummary&);
template std::vector<std::string> run_warnings(const Case&, const Simulation<3>&,
                                               const Measurements<3>&, const Judge<3>&,
                                               const RunSummary&);
template std::string advice_for(const Case&, const Walls<2>&, const Trouble&, double);
template std::string advice_for(const Case&, const Walls<3>&, const Trouble&, double);

}  // namespace ghostcell
