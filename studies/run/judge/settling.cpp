#include "studies/run/judge/settling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

Extremes recent_band(const TimeSeries& series) {
  return series.extremes(series.end_time() * 2 / 3, series.end_time());
}

const Signal* leading_signal(const std::vector<Signal>& signals) {
  const Signal* leader = nullptr;
  double strongest = 0;
  for (const Signal& signal : signals) {
    const double swing = recent_band(signal.series).range() / signal.scale;
    if (swing > threshold::least_swing && swing * signal.precedence > strongest) {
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
    const double change = std::max(
        std::abs(series.mean(from, to) - series.mean(bounds[1], bounds[0])),
        signal.noisy
            ? std::abs(series.rms(from, to) - series.rms(bounds[1], bounds[0]))
            : std::max(std::abs(older.low - newest.low), std::abs(older.high - newest.high)));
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
    if (periods.mismatch.back() > threshold::repeats) break;
    if (periods.mismatch.size() == threshold::most_periods) break;
  }
  return periods;
}

}  // namespace

bool Approach::growing() const {
  return latest > threshold::round_off && latest > earlier && earlier > earliest;
}

double Approach::remaining(double horizon) const {
  return growing() ? std::numeric_limits<double>::infinity() : ahead(horizon);
}

double Approach::ahead(double horizon) const {
  if (latest <= threshold::round_off) return latest;
  const double new_ratio = latest / (earlier + threshold::round_off);
  const double old_ratio = earlier / (earliest + threshold::round_off);
  const double ratio = std::min(1.0, std::max(new_ratio, old_ratio));
  const double sum = latest * std::max(1.0, ratio / std::max(1 - ratio, 1 / horizon));
  // Round a turning point a signal stands still for a while, and hides how far it will come back.
  const bool turning = turned || new_ratio < 0.75 * old_ratio;
  return turning ? std::max({sum, earlier, earliest}) : sum;
}

Approach approach_of(const Signal& signal) {
  const TimeSeries& series = signal.series;
  const double sixth = series.end_time() / 6;
  const auto movement = [&](int from, int to) {
    return series.extremes(from * sixth, to * sixth).range() / signal.scale;
  };
  const auto one_way = [&](int from, int to) {
    const double net = std::abs(series.at(to * sixth) - series.at(from * sixth)) / signal.scale;
    return movement(from, to) <= (1 + 1e-6) * net;
  };
  return {movement(5, 6), movement(4, 5), movement(3, 4), one_way(3, 4) && !one_way(3, 6)};
}

Window Periods::matching(double tolerance, double not_before) const {
  std::size_t count = 1;
  while (count < mismatch.size() && mismatch[count] <= tolerance && bounds[count + 1] >= not_before)
    ++count;
  return {bounds[count], bounds[0], static_cast<int>(count)};
}

bool Periods::repeat() const {
  return matching(threshold::repeats).periods >= threshold::least_periods;
}

bool Periods::settled(double tolerance) const {
  tolerance = std::min(tolerance, threshold::repeats);
  // As much may be still to come as the last sixth of the run has moved, so each gets a half.
  const Window window = matching(tolerance / 2);
  return matching(tolerance).periods == threshold::most_periods ||
         (window.periods >= threshold::least_periods && window.to - window.from >= window.to / 6);
}

bool Periods::converge_within(double tolerance) const {
  constexpr double slowest = 2.0 / 3;  // a ratio nearer to 1 cannot be told from three periods
  if (!repeat()) return false;
  const double ratio = mismatch[1] / (mismatch[2] - mismatch[1]);
  return ratio > 0 && ratio <= slowest &&
         mismatch[1] * std::max(ratio / (1 - ratio), 0.5) <= tolerance;
}

std::optional<Periods> find_periods(const std::vector<Signal>& signals) {
  const Signal* leader = leading_signal(signals);
  if (leader == nullptr) return {};
  const std::vector<double> rises = leader->series.rises(recent_band(leader->series), 0);
  const double now = leader->series.end_time();
  std::optional<Periods> single;
  double longest_swing = 0;
  for (int swings = 1; swings <= threshold::most_swings_per_period && swings < rises.size();
       ++swings) {
    longest_swing = std::max(longest_swing, rises.end()[-swings] - rises.end()[-swings - 1]);
    if (now - rises.back() > 1.1 * longest_swing) continue;  // the swinging has stopped
    Periods periods = group_swings(signals, *leader, rises, swings);
    if (periods.repeat()) return periods;
    if (!single) single = std::move(periods);
  }
  return single;
}

}  // namespace ghostcell
