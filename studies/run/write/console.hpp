// What a run tells its user.
#pragma once

#include <string>
#include <vector>

#include "ghostcell/solver/stopwatch.hpp"

namespace ghostcell {

struct Progress {
  double time = 0;
  double end = 0;
  long steps = 0;
  double step = 0;
  double steps_left = 0;
  std::vector<double> force{};  ///< the coefficients of the first body
};

/// Standard error. On a terminal the progress is one line that is written over; in a log it is a
/// new line every ten seconds.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear_progress(); }

  void say(const std::string& line);
  /// `seconds_per_step` is the pace since the last call.
  void show(const Progress& progress, double seconds_per_step);
  void clear_progress();

 private:
  bool quiet_;
  bool terminal_;
  bool progress_shown_ = false;
  double seconds_per_step_ = 0;  ///< smoothed
  Stopwatch since_shown_;
};

}  // namespace ghostcell
