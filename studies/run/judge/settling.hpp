// Whether a flow has become steady or periodic, judged from its signals.
#pragma once

#include <optional>

#include "ghostcell/run/series.hpp"
#include "ghostcell/run/summary.hpp"

namespace ghostcell {

/// The last periods of a flow, counted back from the newest.
struct Periods {
  std::vector<double> bounds;    ///< period i runs from bounds[i + 1] to bounds[i]
  std::vector<double> mismatch;  ///< of period i with period 0, in its length and in any signal

  double length() const { return bounds[0] - bounds[1]; }
  /// The newest periods that agree within the tolerance, from a given time on: at least one.
  Window matching(double tolerance, double not_before = 0) const;
  /// Whether the flow counts as periodic: three periods agree within 1 %.
  bool repeat() const;
  /// Whether so many agree within the tolerance that a slow drift would have shown.
  bool settled(double tolerance) const;
  /// Whether they repeat, and close in so fast that the newest is within the tolerance of their
  /// limit.
  bool converge_within(double tolerance) const;
};

/// Empty unless some signal has just swung up and down. A period may hold up to four swings.
std::optional<Periods> find_periods(const std::vector<Signal>& signals);

}  // namespace ghostcell
