// Whether a flow that looks steady would stay so if something broke its symmetry.
#pragma once

#include <functional>
#include <span>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

enum class Stability : std::uint8_t { untested, stable, unstable };

/// From a disturbance's size after each of equal stretches of time; untested while it is too early
/// to tell. Four times `budget` stretches always decide.
Stability stability_from(std::span<const double> sizes, std::size_t budget);

/// The memory that the test needs beside the run's, over all ranks.
double stability_test_bytes(const Case& setup);

struct StabilityTest {
  double step = 0;
  double speed = 0;                 ///< the flow's
  std::function<bool()> cancelled;  ///< collective
  double budget = 0;                ///< the time to follow a disturbance for, if not half the run's
  bool near_body = false;           ///< watch it only near the one body, which lies in a stream
  bool sponge = false;              ///< and damp it further downstream
  bool seeds = true;                ///< leave an unstable flow with the mode that grew
};

struct StabilityResult {
  Stability verdict = Stability::untested;
  double share_left = 1;  ///< of the disturbance's largest size
  bool seeded = false;
};

/// Follows a small disturbance of the present flow, by power iteration on the time stepper. The
/// simulation is then put back as it was, but an unstable one keeps the mode that grew. Collective.
template <int Dim>
StabilityResult test_stability(const Case& setup, Simulation<Dim>& simulation,
                               const StabilityTest& test);

}  // namespace ghostcell
