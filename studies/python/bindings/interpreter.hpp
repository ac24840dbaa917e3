// Giving up the interpreter's lock and taking it again, also while the interpreter exits.
#pragma once

#include <pybind11/pybind11.h>

namespace ghostcell::python {

/// Python kills a daemon thread that asks for the lock during the exit, and inside C++ that aborts
/// the process. So from begin_exit() on, other threads sleep for ever where they would enter or
/// leave C++, and the exit waits for calls_in_progress() to be 0.
void begin_exit();
int calls_in_progress();

class ReleasedInterpreter {
 public:
  ReleasedInterpreter();
  ReleasedInterpreter(const ReleasedInterpreter&) = delete;
  ReleasedInterpreter& operator=(const ReleasedInterpreter&) = delete;
  ~ReleasedInterpreter();

 private:
  PyThreadState* state_ = nullptr;
};

/// For a call back into Python, from any thread. The exit lets it end.
class HeldInterpreter {
 public:
  HeldInterpreter();
  HeldInterpreter(const HeldInterpreter&) = delete;
  HeldInterpreter& operator=(const HeldInterpreter&) = delete;
  ~HeldInterpreter();

 private:
  pybind11::gil_scoped_acquire lock_;
};

/// Lets other threads, and so a scheme's functions, use the interpreter meanwhile.
template <class Work>
auto without_interpreter(const Work& work) {
  const ReleasedInterpreter released;
  return work();
}

}  // namespace ghostcell::python
