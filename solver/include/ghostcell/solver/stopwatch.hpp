// The one way in which ghostcell times anything.
#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

namespace ghostcell {

class Stopwatch {
 public:
  /// By default wall time. CLOCK_THREAD_CPUTIME_ID gives the processor time of the calling thread,
  /// which work on other threads does not spoil.
  Stopwatch(clockid_t clock = CLOCK_MONOTONIC) : clock_(clock) {}

  double seconds() const { return now() - start_; }
  /// The seconds so far; it then starts again.
  double lap() {
    const double previous = std::exchange(start_, now());
    return start_ - previous;
  }

 private:
  double now() const {
    timespec time{};
    clock_gettime(clock_, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  clockid_t clock_;
  double start_ = now();
};

/// The least processor time that `work` takes on the calling thread.
template <class Work>
double best_seconds(int repeats, Work&& work) {
  double best = INFINITY;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const Stopwatch watch(CLOCK_THREAD_CPUTIME_ID);
    work();
    best = std::min(best, watch.seconds());
  }
  return best;
}

}  // namespace ghostcell
