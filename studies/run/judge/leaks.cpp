#include "studies/run/judge/leaks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

struct DomainFluxes {
  double reference = 0;
  double inflow = 0;
  double net_leak = 0;
  bool steady_inflow = false;  ///< any other may be passing through zero

  DomainFluxes(const Case& setup, const RunSummary& run)
      : reference(setup.reference.velocity * setup.reference.area) {
    for (const SideSummary& side : run.sides) inflow += std::max(0.0, side.flux.value_or(0));
    for (const BodySummary& body : run.bodies) net_leak += reference * body.leak.value_or(0);
    steady_inflow = setup.stream.inflow && run.status == Status::steady && inflow > 0;
  }
};

}  // namespace

double leaked_share(const Case& setup, const RunSummary& run) {
  const DomainFluxes fluxes(setup, run);
  return std::abs(fluxes.net_leak) /
         (fluxes.steady_inflow ? fluxes.inflow : std::max(fluxes.inflow, fluxes.reference));
}

std::vector<std::string> leak_warnings(const Case& setup, const RunSummary& run) {
  const DomainFluxes fluxes(setup, run);
  // In a duct the reference flux may be far more than ever flows.
  const double scale =
      fluxes.steady_inflow ? std::min(fluxes.inflow, fluxes.reference) : fluxes.reference;
  const char* const cure = setup.wall_flux == WallFlux::interpolated
                               ? "use method.wall_flux = conservative, or a finer grid"
                               : "use a finer grid";
  std::vector<std::string> warnings;
  const auto judge = [&](double leak, const std::string& walls) {
    if (std::abs(leak) <= threshold::imbalance * scale) return;
    const bool of_inflow =
        fluxes.steady_inflow && std::abs(leak) > threshold::imbalance * fluxes.inflow;
    warnings.push_back(fmt::format("{:.2g} % of the {} leaks through the {}: {}",
                                   100 * std::abs(leak) / (of_inflow ? fluxes.inflow : scale),
                                   of_inflow ? "inflow" : "reference flux", walls, cure));
  };
  if (run.bodies.size() > 1)
    judge(fluxes.net_leak, fmt::format("walls of the {} bodies together", run.bodies.size()));
  if (!warnings.empty()) return warnings;
  for (const BodySummary& body : run.bodies)
    judge(fluxes.reference * body.leak.value_or(0), fmt::format("wall of '{}'", body.name));
  return warnings;
}

}  // namespace ghostcell
