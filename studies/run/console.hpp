// What a run tells its user.
#pragma once

#include <chrono>
#include <string>

#include "studies/run/summary.hpp"

namespace ghostcell {

class WallTimer {
 public:
  double seconds() const { return std::chrono::duration<double>(now() - start_).count(); }
  /// The seconds so far; it then starts again.
  double lap() {
    const auto previous = start_;
    start_ = now();
    return std::chrono::duration<double>(start_ - previous).count();
  }

 private:
  static std::chrono::steady_clock::time_point now() { return std::chrono::steady_clock::now(); }

  std::chrono::steady_clock::time_point start_ = now();
};

struct Progress {
  double time = 0;
  double end = 0;
  long steps = 0;
  double step = 0;
  double seconds_left = 0;
  std::optional<double> cd{}, cl{};  ///< of the first body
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
  void show(const Progress& progress);
  void clear_progress();

 private:
  bool quiet_;
  bool terminal_;
  bool progress_shown_ = false;
  WallTimer since_shown_;
};

/// A few lines on what a run found.
std::string summary_text(const RunSummary& run);

}  // namespace ghostcell
