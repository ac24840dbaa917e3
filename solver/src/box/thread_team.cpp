#include "solver/src/box/thread_team.hpp"

#include <algorithm>
#include <thread>

#include "ghostcell/solver/stopwatch.hpp"

namespace ghostcell {
namespace {

/// Spins at first, and then lets others have the core. Returns false after `seconds`.
template <class Condition>
bool wait_until(const Condition& holds, double seconds) {
  constexpr int spins = 500;
  const auto spin = [&] {
    for (int done = 0; done < spins; ++done) {
      if (holds()) return true;
#ifdef __SSE2__
      __builtin_ia32_pause();
#endif
    }
    return false;
  };
  if (spin()) return true;
  for (const Stopwatch waited; waited.seconds() < seconds; std::this_thread::yield()) {
    if (spin()) return true;
  }
  return false;
}

}  // namespace

ThreadTeam::ThreadTeam(int threads) : size_(std::min(threads, most_threads)) {}

ThreadTeam::~ThreadTeam() {
  for (int part = 1; part < size_; ++part) helpers_[part].state = State::dismissed;
  tasks_.wait();
}

void ThreadTeam::share_out(int parts) {
  for (int part = 1; part < parts; ++part) {
    if (helpers_[part].state.exchange(State::offered) == State::absent)
      tasks_.run([this, part] { serve(part); });
  }
  call_(body_, 0);
  for (int part = 1; part < parts; ++part) {
    State untouched = State::offered;
    if (helpers_[part].state.compare_exchange_strong(untouched, State::idle)) call_(body_, part);
  }
  for (int part = 1; part < parts; ++part)
    wait_until([&] { return helpers_[part].state != State::working; }, INFINITY);
}

void ThreadTeam::serve(int part) {
  constexpr double patience = 1e-3;  // seconds, after which waking a thread costs little
  std::atomic<State>& state = helpers_[part].state;
  while (true) {
    const bool called = wait_until([&] { return state != State::idle; }, patience);
    State found = called ? State::offered : State::idle;
    if (state.compare_exchange_strong(found, called ? State::working : State::absent)) {
      if (!called) return;
      call_(body_, part);
      state = State::idle;
    } else if (found == State::dismissed) {
      return;
    }
  }
}

}  // namespace ghostcell
