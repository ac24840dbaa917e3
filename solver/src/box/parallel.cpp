#include "solver/src/box/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "solver/src/box/thread_team.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace ghostcell {
namespace {

thread_local ThreadTeam* current_team = nullptr;
thread_local bool shares_a_loop = false;

/// Sets a variable until the end of a scope.
template <class Value>
class ScopedValue {
 public:
  ScopedValue(Value& variable, Value value)
      : variable_(variable), before_(std::exchange(variable, value)) {}
  ScopedValue(const ScopedValue&) = delete;
  ScopedValue& operator=(const ScopedValue&) = delete;
  ~ScopedValue() { variable_ = before_; }

 private:
  Value& variable_;
  Value before_;
};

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
  if (current_team != nullptr) return current_team->size();
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), allowed));
}

int parts_for(std::size_t cells) {
  const std::size_t least_cells_per_part = current_team != nullptr ? 2048 : 4096;
  if (cells < 2 * least_cells_per_part || shares_a_loop) return 1;
  return static_cast<int>(std::min<std::size_t>(thread_count(), cells / least_cells_per_part));
}

// Both are isolated, so that a waiting thread cannot pick up another simulation of the same arena.

void keep_threads_erased(const void* work, void (*call)(const void*)) {
  const int threads = thread_count();
  if (threads == 1 || current_team != nullptr) return call(work);
  tbb::this_task_arena::isolate([&] {
    ThreadTeam team(threads);
    const ScopedValue in_use(current_team, &team);
    call(work);
  });
}

void run_parts_erased(int parts, const void* body, void (*call)(const void*, int)) {
  if (parts == 1) return call_without_denormals(body, call, 0);
  const auto run_part = [=](int part) {
    const ScopedValue sharing(shares_a_loop, true);
    call_without_denormals(body, call, part);
  };
  if (current_team != nullptr && parts <= current_team->size())
    return current_team->run(parts, run_part);
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, parts, run_part, tbb::static_partitioner{}); });
}

}  // namespace ghostcell
