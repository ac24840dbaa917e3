#include "studies/python/bindings/interpreter.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>

namespace ghostcell::python {
namespace {

std::atomic<bool> exiting{false};
std::atomic<int> released_calls{0};
/// Above zero on the thread that exits, and within a callback.
thread_local int exemptions = 0;

/// A child has none of the threads that its parent counted.
[[maybe_unused]] const int fork_handler =
    pthread_atfork(nullptr, nullptr, [] { released_calls = 0; });

void sleep_if_exiting() {
  if (!exiting || exemptions > 0) return;
  --released_calls;
  for (;;) ::pause();
}

}  // namespace

void begin_exit() {
  ++exemptions;
  exiting = true;
}

int calls_in_progress() { return released_calls; }

ReleasedInterpreter::ReleasedInterpreter() {
  ++released_calls;
  state_ = PyEval_SaveThread();
  sleep_if_exiting();
}

ReleasedInterpreter::~ReleasedInterpreter() {
  sleep_if_exiting();
  PyEval_RestoreThread(state_);
  --released_calls;
}

HeldInterpreter::HeldInterpreter() { ++exemptions; }

HeldInterpreter::~HeldInterpreter() { --exemptions; }

}  // namespace ghostcell::python
