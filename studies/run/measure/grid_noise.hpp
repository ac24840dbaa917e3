// Tells the flow's own swings from the noise of walls that cross cells. Only statistics and the
// status use this: the histories themselves are never filtered.
#pragma once

#include "ghostcell/run/summary.hpp"
#include "studies/run/measure/histories.hpp"

namespace ghostcell {

/// A history without what is faster than `width`, by a local parabola with Gaussian weights. A wave
/// of 40 widths loses 0.01 % of its amplitude, and one of 4 widths a third.
class Smoothed {
 public:
  /// From the time `from` on. It is the history itself if `width` is 0.
  Smoothed(const TimeSeries& raw, double width, double from);

  TimeSeries series() const { return table_.rows() > 0 ? TimeSeries{&table_, 1} : raw_; }
  /// The rms of what was taken out between two times.
  double noise(double from, double to) const;

 private:
  TimeSeries raw_;
  Table table_{"", "", {"time", "value"}};
};

template <int Dim>
class GridNoise {
 public:
  GridNoise(const Case& setup, const Simulation<Dim>& simulation, const Histories<Dim>& histories);

  /// For Smoothed: longer than the fastest wall takes to cross a cell, but short beside the body's
  /// own swing, the window's period, any forcing, and the flow at this speed. 0 if no wall moves.
  double width(const Window& window, double speed) const;
  /// Whether a wall has gone on through many cells, and not just to and fro.
  bool drifts(const Window& window) const;

 private:
  /// In cells, relative to the grid.
  struct Travel {
    double net = 0;
    double rms = 0;  ///< about the mean place
    double rms_speed = 0;
  };

  Travel travel(int body, const Window& window) const;

  const Case& setup_;
  const Simulation<Dim>& simulation_;
  const Histories<Dim>& histories_;
  std::vector<double> sweeps_;  ///< how far a degree of rotation moves each wall across itself
};

/// If the noise is a large part of a body's force, which counts as `least_force` or more, or of the
/// swing of its lift.
template <int Dim>
std::optional<std::string> doubt_about_noise(const Case& setup, const Histories<Dim>& histories,
                                             std::size_t body, const Window& window, double width,
                                             double least_force);

}  // namespace ghostcell
