// Times that studies running side by side do not spoil for each other.
#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>

namespace ghostcell::verify {

/// The processor time that the calling thread has used.
inline double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

template <class Work>
double best_seconds(int repeats, Work&& work) {
  double best = INFINITY;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const double start = thread_seconds();
    work();
    best = std::min(best, thread_seconds() - start);
  }
  return best;
}

}  // namespace ghostcell::verify
