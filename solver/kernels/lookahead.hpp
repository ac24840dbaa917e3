// Lets memory work while a kernel is busy with numbers that are in the cache already.
#pragma once

#include "solver/kernels/field.hpp"

namespace ghostcell {

/// Asks for a cache line that is needed in a moment.
[[gnu::always_inline]] inline void prefetch(const double* soon) {
#ifdef __x86_64__
  // The builtin counts as a call, and GCC would then reload every pointer in the loop.
  asm volatile("prefetcht0 %0" : : "m"(*soon));
#else
  __builtin_prefetch(soon);
#endif
}

/// The doubles that will be needed next. They are asked for a few cache lines at a time, as a
/// processor can wait for only so many at once.
class Lookahead {
 public:
  Lookahead() = default;
  Lookahead(const double* first, Offset count) : next_(first), left_(count) {}

  void fetch(int lines) {
    for (; lines > 0 && left_ > 0; --lines, left_ -= row_alignment, next_ += row_alignment)
      __builtin_prefetch(next_, 0, 2);
  }

 private:
  const double* next_ = nullptr;
  Offset left_ = 0;
};

}  // namespace ghostcell
