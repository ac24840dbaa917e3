// The numbers of a run's summary as a flat list, which sweeps tabulate and `converge` puts bands
// on.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/run/summary.hpp"

namespace ghostcell {

struct Quantity {
  /// What it takes from its history: a mean is the last value unless the flow is periodic.
  enum class Statistic : std::uint8_t { mean, window_mean, largest, swing, frequency };

  std::string name;     ///< cd, nusselt_x_min, probe_0_u
  std::string label{};  ///< on the axis of a figure; empty if a sweep does not draw it
  /// The columns of forces.csv, probes.csv or flow.csv that it comes from. It gets no band without.
  std::vector<std::string> history{};
  Statistic statistic = Statistic::mean;
  std::optional<int> body{};
  std::optional<double> value{};
  double scale = 1;  ///< the size of its kind in this flow

  /// Its column in results.csv: cd for the first body, cd_1 for the second.
  std::string key() const {
    return body.value_or(0) > 0 ? name + "_" + std::to_string(*body) : name;
  }
  /// Whether it is more than the noise that stands for zero, as in the lift of a symmetric flow.
  bool matters() const { return value && std::abs(*value) > 1e-5 * scale; }
};

/// In the order of results.csv. The first body's are always there; all are empty if the run is not
/// sound, but for alpha_max.
std::vector<Quantity> quantities_of(const std::optional<RunSummary>& summary);

/// One of them by its key, or NaN.
double quantity_value(const std::optional<RunSummary>& summary, const std::string& key);

/// The highest order in space that the quantities of such a run can have.
int formal_order(const std::optional<RunSummary>& summary);

}  // namespace ghostcell
