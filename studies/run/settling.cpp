#include "studies/run/settling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ghostcell {
namespace {

constexpr double round_off_level = 1e-12;
/// A signal that does not decay is taken to keep moving for this many more windows.
constexpr double most_windows_ahead = 1000;

constexpr double periodic_tolerance = 1e-2;
constexpr double least_swing = 1e-5;
constexpr int least_periods = 3;
constexpr int most_periods = 30;
constexpr int most_swings_per_period = 4;

Extremes recent_band(const TimeSeries& series) {
  return series.extremes(series.end_time() * 2 / 3, series.end_time());
}

const Signal* leading_signal(const std::vector<Signal>& signals) {
  const Signal* leader = nullptr;
  double strongest = 0;
  for (const Signal& signal : signals) {
    const double swing = recent_band(signal.series).range() / signal.scale;
    if (swing > least_swing && swing * signal.precedence > strongest) {
      strongest = swing * signal.precedence;
      leader = &signal;
    }
  }
  return leader;
}

/// The leader is held to its own amplitude, so that a weak oscillation that grows or dies away
/// does not pass. The others may hardly swing at all, and are allowed a part of their scale.
double period_mismatch(const std::vector<Signal>& signals, const Signal& leader,
                       const std::vector<double>& bounds, std::size_t period) {
  const double from = bounds[period + 1];
  const double to = bounds[period];
  double worst = std::abs((to - from) / (bounds[0] - bounds[1]) - 1);
  for (const Signal& signal : signals) {
    const TimeSeries& series = signal.series;
    const Extremes newest = series.extremes(bounds[1], bounds[0]);
    const Extremes older = series.extremes(from, to);
    const double change =
        std::max({std::abs(older.low - newest.low), std::abs(older.high - newest.high),
                  std::abs(series.mean(from, to) - series.mean(bounds[1], bounds[0]))});
    worst = std::max(worst,
                     change / (newest.range() / 2 + (&signal == &leader ? 0 : signal.scale / 2)));
  }
  return worst;
}

Periods group_swings(const std::vector<Signal>& signals, const Signal& leader,
                     const std::vector<double>& rises, int swings) {
  Periods periods{{rises.back()}, {}};
  for (int i = static_cast<int>(rises.size()) - 1 - swings; i >= 0; i -= swings) {
    periods.bounds.push_back(rises[i]);
    periods.mismatch.push_back(
        period_mismatch(signals, leader, periods.bounds, periods.mismatch.size()));
    if (periods.mismatch.back() > periodic_tolerance) break;
    if (periods.mismatch.size() == most_periods) break;
  }
  return periods;
}

}  // namespace

bool Approach::growing() const {
  return latest > round_off_level && latest > earlier && earlier > earliest;
}

double Approach::remaining() const {
  if (growing()) return std::numeric_limits<double>::infinity();
  if (latest <= round_off_level) return latest;
  // A signal that passes through a turning point stands still for a while: believe the slower of
  // the two rates of decay, and the movement that it predicts.
  const double ratio = std::min(
      1.0, std::max(latest / (earlier + round_off_level), earlier / (earliest + round_off_level)));
  const double windows_ahead = ratio / std::max(1 - ratio, 1 / most_windows_ahead);
  return std::max(latest, ratio * earlier) * std::max(1.0, windows_ahead);
}

Approach approach_of(const Signal& signal) {
  const double sixth = signal.series.end_time() / 6;
  const auto movement = [&](int window) {
    return signal.series.extremes((window - 1) * sixth, window * sixth).range() / signal.scale;
  };
  return {movement(6), movement(5), movement(4)};
}

Window Periods::matching(double tolerance) const {
  std::size_t count = 1;
  while (count < mismatch.size() && mismatch[count] <= tolerance) ++count;
  return {bounds[count], bounds[0], static_cast<int>(count)};
}

bool Periods::repeat() const { return matching(periodic_tolerance).periods >= least_periods; }

bool Periods::settled(double tolerance) const {
  const Window window = matching(std::min(tolerance, periodic_tolerance));
  return window.periods == most_periods ||
         (window.periods >= least_periods && window.to - window.from >= window.to / 6);
}

std::optional<Periods> find_periods(const std::vector<Signal>& signals) {
  const Signal* leader = leading_signal(signals);
  if (leader == nullptr) return {};
  const std::vector<double> rises = leader->series.rises(recent_band(leader->series), 0);
  const double now = leader->series.end_time();
  std::optional<Periods> single;
  for (int swings = 1; swings <= most_swings_per_period && swings < rises.size(); ++swings) {
    Periods periods = group_swings(signals, *leader, rises, swings);
    if (now - rises.back() > 1.1 * periods.length()) continue;  // the swinging has stopped
    if (periods.repeat()) return periods;
    if (!single) single = std::move(periods);
  }
  return single;
}

}  // namespace ghostcell
