// The first steps of a run, watched closely enough to catch an instability while it grows.
#pragma once

#include <string>
#include <vector>

#include "ghostcell/recon/basics.hpp"
#include "studies/output/figure.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

struct StartOfRun {
  std::vector<double> times;
  std::vector<double> peak_speeds;  ///< over the reference velocity
  CellBox<2> window;                ///< the cells round the last peak
  Raster speed;                     ///< there, at the last time
  Layer wall;
};

/// Takes short steps of a 2D job until its speed is many times the stream's. With `like`, it takes
/// that run's steps instead, and shows the same cells on the same scale.
StartOfRun watch_start(const Job& job, const StartOfRun* like = nullptr);

Panel growth_panel(const std::string& title, const StartOfRun& start);

}  // namespace ghostcell
