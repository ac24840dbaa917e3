// One quantity against time, its statistics between two times, and how it approaches a limit.
#pragma once

#include <vector>

#include "ghostcell/verify/table.hpp"

namespace ghostcell {

struct Extremes {
  double low = 0;
  double high = 0;

  double range() const { return high - low; }
};

/// A column of a table whose first column is the time. It is linear between its rows.
struct TimeSeries {
  const Table* table = nullptr;
  std::size_t column = 0;

  std::size_t size() const { return table->rows(); }
  double time(std::size_t row) const { return (*table)(row, 0); }
  double value(std::size_t row) const { return (*table)(row, column); }
  double last() const { return value(size() - 1); }
  double end_time() const { return time(size() - 1); }

  double at(double when) const;
  double mean(double from, double to) const;
  /// About the mean.
  double rms(double from, double to) const;
  /// A peak between rows is that of the parabola through the three rows round it.
  Extremes extremes(double from, double to) const;
  /// The times at which it rises through the middle of `band`. Between two of them it has been
  /// in the lowest quarter of the band, so that ripples do not count.
  std::vector<double> rises(const Extremes& band, double from) const;
  /// The typical amplitude of what alternates from row to row, over the last `rows`.
  double zigzag(std::size_t rows) const;

 private:
  std::size_t first_row_after(double when) const;
  template <class Integrand>
  double average(double from, double to, const Integrand& integrand) const;
};

/// A series by which a run is judged.
struct Signal {
  TimeSeries series;
  double scale = 1;       ///< what its changes are compared with
  double precedence = 1;  ///< weighs it when one signal is chosen to mark the periods
  bool noisy = false;     ///< its extremes are not to be compared from period to period
};

/// How a signal has moved over each of the last three sixths of the run, relative to its scale.
struct Approach {
  double latest = 0;
  double earlier = 0;
  double earliest = 0;
  bool turned = false;  ///< it went one way in the earliest sixth, and has since turned back

  /// An instability shows in this long before it is large.
  bool growing() const;
  /// An estimate of how far the signal still has to go. One that does not decay is taken to keep
  /// moving for `horizon` more sixths.
  double ahead(double horizon = 20) const;
  /// The same, but infinite while it is growing.
  double remaining(double horizon = 20) const;
};

Approach approach_of(const Signal& signal);

}  // namespace ghostcell
