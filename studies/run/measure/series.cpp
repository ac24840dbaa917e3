#include "ghostcell/run/series.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ghostcell {
namespace {

double peak_round(const TimeSeries& series, std::size_t row) {
  const double before = series.time(row) - series.time(row - 1);
  const double after = series.time(row + 1) - series.time(row);
  const double slope_before = (series.value(row) - series.value(row - 1)) / before;
  const double slope_after = (series.value(row + 1) - series.value(row)) / after;
  if (slope_before * slope_after > 0 || slope_before == slope_after) return series.value(row);
  const double curvature = (slope_after - slope_before) / (before + after);
  const double slope = slope_before + curvature * before;
  return series.value(row) - slope * slope / (4 * curvature);
}

}  // namespace

std::size_t TimeSeries::first_row_after(double when) const {
  std::size_t low = 0;
  for (std::size_t high = size(); low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (time(middle) > when) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

double TimeSeries::at(double when) const {
  const std::size_t row = first_row_after(when);
  if (row == 0) return value(0);
  if (row == size()) return last();
  const double share = (when - time(row - 1)) / (time(row) - time(row - 1));
  return value(row - 1) + share * (value(row) - value(row - 1));
}

template <class Integrand>
double TimeSeries::average(double from, double to, const Integrand& integrand) const {
  double sum = 0;
  double reached = from;
  double previous = integrand(at(from));
  const auto extend = [&](double when, double level) {
    sum += (when - reached) * (previous + integrand(level)) / 2;
    reached = when;
    previous = integrand(level);
  };
  for (std::size_t row = first_row_after(from); row < size() && time(row) < to; ++row) {
    extend(time(row), value(row));
  }
  extend(to, at(to));
  return to > from ? sum / (to - from) : previous;
}

double TimeSeries::mean(double from, double to) const {
  return average(from, to, [](double level) { return level; });
}

double TimeSeries::rms(double from, double to) const {
  const double centre = mean(from, to);
  return std::sqrt(
      average(from, to, [centre](double level) { return (level - centre) * (level - centre); }));
}

Extremes TimeSeries::extremes(double from, double to) const {
  Extremes found{std::min(at(from), at(to)), std::max(at(from), at(to))};
  std::size_t lowest = 0;
  std::size_t highest = 0;
  for (std::size_t row = first_row_after(from); row < size() && time(row) < to; ++row) {
    if (value(row) < found.low) found.low = value(lowest = row);
    if (value(row) > found.high) found.high = value(highest = row);
  }
  if (lowest > 0 && lowest + 1 < size()) found.low = peak_round(*this, lowest);
  if (highest > 0 && highest + 1 < size()) found.high = peak_round(*this, highest);
  return found;
}

std::vector<double> TimeSeries::rises(const Extremes& band, double from) const {
  const double middle = band.low + band.range() / 2;
  std::vector<double> times;
  bool armed = false;
  for (std::size_t row = first_row_after(from); row < size(); ++row) {
    if (armed && value(row) >= middle) {
      const double share = (middle - value(row - 1)) / (value(row) - value(row - 1));
      times.push_back(time(row - 1) + share * (time(row) - time(row - 1)));
      armed = false;
    }
    armed = armed || value(row) < band.low + band.range() / 4;
  }
  return times;
}

double TimeSeries::zigzag(std::size_t rows) const {
  // The eighth difference passes an alternation whole, and 0.01 % of a wave of ten rows. It is a
  // divided one, or uneven steps would make any trend alternate.
  constexpr std::size_t span = 9;
  std::vector<double> amplitudes;
  for (std::size_t row = size() - std::min(rows, size()); row + span <= size(); ++row) {
    const double per_length = 1 / (time(row + span - 1) - time(row));
    double difference = 0;
    double weights = 0;
    for (std::size_t i = row; i < row + span; ++i) {
      double product = 1;
      for (std::size_t j = row; j < row + span; ++j)
        product *= i == j ? 1 : (time(i) - time(j)) * per_length;
      difference += value(i) / product;
      weights += 1 / std::abs(product);
    }
    amplitudes.push_back(std::abs(difference) / weights);
  }
  if (amplitudes.empty()) return 0;
  const auto median = amplitudes.begin() + static_cast<long>(amplitudes.size() / 2);
  std::nth_element(amplitudes.begin(), median, amplitudes.end());
  return *median;
}

}  // namespace ghostcell
