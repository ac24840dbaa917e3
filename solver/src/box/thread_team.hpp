// Threads of the caller's TBB arena that stay at hand for a series of short loops.
#pragma once

#include <tbb/task_group.h>

#include <array>
#include <atomic>
#include <cstdint>

namespace ghostcell {

/// A helper always gets the same part, and so finds its cells in its own cache. The caller does
/// any part that no helper has begun, so none is ever needed.
class ThreadTeam {
 public:
  /// With the caller.
  explicit ThreadTeam(int threads);
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam();

  int size() const { return size_; }
  /// Calls body(part), which must not throw, for at most size() parts.
  template <class Body>
  void run(int parts, const Body& body) {
    body_ = &body;
    call_ = [](const void* erased, int part) { (*static_cast<const Body*>(erased))(part); };
    share_out(parts);
  }

 private:
  enum class State : std::uint8_t { absent, idle, offered, working, dismissed };
  struct alignas(128) Helper {
    std::atomic<State> state = State::absent;
  };
  static constexpr int most_threads = 256;

  void share_out(int parts);
  void serve(int part);

  int size_;
  const void* body_ = nullptr;
  void (*call_)(const void*, int) = nullptr;
  tbb::task_group tasks_;
  std::array<Helper, most_threads> helpers_;  ///< by part; the first is not used
};

}  // namespace ghostcell
