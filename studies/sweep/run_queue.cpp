#include "studies/sweep/run_queue.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <list>
#include <map>
#include <mutex>
#include <optional>

namespace ghostcell {
namespace {

class RunQueue {
 public:
  RunQueue(const std::vector<Demand>& demands, double memory) : demands_(demands), free_(memory) {
    for (std::size_t i = 0; i < demands.size(); ++i) waiting_.push_back(i);
    waiting_.sort([&](auto a, auto b) { return demands[a].work > demands[b].work; });
  }

  /// Waits until something fits. Empty once nothing is left to start.
  std::optional<std::size_t> take() {
    std::unique_lock lock(mutex_);
    while (!waiting_.empty()) {
      const auto next = std::find_if(waiting_.begin(), waiting_.end(), [&](std::size_t i) {
        return running_ == 0 || demands_[i].bytes <= free_;
      });
      if (next != waiting_.end()) {
        const std::size_t index = *next;
        waiting_.erase(next);
        free_ -= demands_[index].bytes;
        ++running_;
        return index;
      }
      changed_.wait(lock);
    }
    return std::nullopt;
  }

  void finish(std::size_t index, const std::exception_ptr& error) {
    const std::lock_guard lock(mutex_);
    free_ += demands_[index].bytes;
    --running_;
    if (error) {
      errors_[index] = error;
      waiting_.clear();
    }
    changed_.notify_all();
  }

  void throw_first_error() const {
    if (!errors_.empty()) std::rethrow_exception(errors_.begin()->second);
  }

 private:
  const std::vector<Demand>& demands_;
  double free_;
  int running_ = 0;
  std::list<std::size_t> waiting_;
  std::map<std::size_t, std::exception_ptr> errors_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace

void run_longest_first(const std::vector<Demand>& demands, int threads, double memory,
                       const std::function<void(std::size_t)>& work) {
  if (demands.empty()) return;
  const int lanes = static_cast<int>(std::min<std::size_t>(threads, demands.size()));
  RunQueue queue(demands, memory);
  const auto lane = [&] {
    // In an arena of its own a run never waits for a thread that has picked up another run.
    tbb::task_arena own_threads(threads / lanes);
    while (const std::optional<std::size_t> index = queue.take()) {
      std::exception_ptr error;
      try {
        own_threads.execute([&] { work(*index); });
      } catch (...) {
        error = std::current_exception();
      }
      queue.finish(*index, error);
    }
  };
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(lanes).execute([&] {
    tbb::task_group others;
    for (int i = 1; i < lanes; ++i) others.run(lane);
    others.run_and_wait(lane);
  });
  queue.throw_first_error();
}

}  // namespace ghostcell
