#include "solver/src/box/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace ghostcell {
namespace {

void call_without_denormals(const void* body, void (*call)(const void*, int), int part) {
#ifdef __SSE2__
  constexpr unsigned flush_results_and_inputs = 0x8040;
  const unsigned before = _mm_getcsr();
  _mm_setcsr(before | flush_results_and_inputs);
  call(body, part);
  _mm_setcsr(before);
#else
  call(body, part);
#endif
}

}  // namespace

int thread_count() {
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), allowed));
}

int parts_for(std::size_t cells) {
  constexpr std::size_t least_cells_per_part = 4096;
  if (cells < 2 * least_cells_per_part) return 1;
  return static_cast<int>(std::min<std::size_t>(thread_count(), cells / least_cells_per_part));
}

void run_parts_erased(int parts, const void* body, void (*call)(const void*, int)) {
  if (parts == 1) return call_without_denormals(body, call, 0);
  // Isolated, so that a waiting thread cannot pick up another simulation of the same arena.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(
        0, parts, [&](int part) { call_without_denormals(body, call, part); },
        tbb::static_partitioner{});
  });
}

}  // namespace ghostcell
