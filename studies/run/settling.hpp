// Whether a flow has become steady or periodic, judged from its signals.
#pragma once

#include <optional>

#include "studies/run/series.hpp"
#include "studies/run/summary.hpp"

namespace ghostcell {

/// How a signal has moved over each of the last three sixths of the run, relative to its scale.
struct Approach {
  double latest = 0;
  double earlier = 0;
  double earliest = 0;
  bool turned = false;  ///< it went one way in the earliest sixth, and has since turned back

  /// An instability shows in this long before it is large.
  bool growing() const;
  /// An estimate of how far the signal still has to go; infinite while it is growing. One that
  /// does not decay is taken to keep moving for `horizon` more sixths.
  double remaining(double horizon = 20) const;
};

Approach approach_of(const Signal& signal);

/// The last periods of a flow, counted back from the newest.
struct Periods {
  std::vector<double> bounds;    ///< period i runs from bounds[i + 1] to bounds[i]
  std::vector<double> mismatch;  ///< of period i with period 0, in its length and in any signal

  double length() const { return bounds[0] - bounds[1]; }
  /// The newest periods that agree within the tolerance: at least one.
  Window matching(double tolerance) const;
  /// Whether the flow counts as periodic: three periods agree within 1 %.
  bool repeat() const;
  /// Whether so many agree within the tolerance that a slow drift would have shown.
  bool settled(double tolerance) const;
};

/// Empty unless some signal has just swung up and down. A period may hold up to four swings.
std::optional<Periods> find_periods(const std::vector<Signal>& signals);

}  // namespace ghostcell
