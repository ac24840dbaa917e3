// Hands out work to several threads, longest first, within a limit on memory.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace ghostcell {

struct Demand {
  double work = 0;  ///< in any unit
  double bytes = 0;
};

/// Calls work(i) once for each demand, on up to `threads` threads. A demand above `memory` runs
/// alone. After an exception nothing more is started, and that of the lowest i is thrown.
void run_longest_first(const std::vector<Demand>& demands, int threads, double memory,
                       const std::function<void(std::size_t)>& work);

}  // namespace ghostcell
