// The program's commands, inside a process that belongs to the interpreter.
#include "studies/cli/commands.hpp"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <map>
#include <utility>

#include "ghostcell/verify/interruption.hpp"
#include "studies/cli/signals.hpp"
#include "studies/output/files.hpp"
#include "studies/python/bindings/bindings.hpp"

namespace ghostcell::python {
namespace {

/// The handlers of the signals that a command takes over, as they were.
class SavedSignals {
 public:
  SavedSignals() {
    for (const int signal : {SIGINT, SIGTERM, SIGUSR1, SIGXFSZ})
      sigaction(signal, nullptr, &actions_[signal]);
  }
  void restore() const {
    for (const auto& [signal, action] : actions_) sigaction(signal, &action, nullptr);
  }

 private:
  std::map<int, struct sigaction> actions_;
};

/// Sends what C++ prints to a file. Python's own streams, and the descriptors, are left alone.
class DivertedOutput {
 public:
  explicit DivertedOutput(const std::string& file) {
    static std::FILE* log = nullptr;  // never closed: a run on another thread may be printing
    log = log == nullptr ? std::fopen(file.c_str(), "ae") : std::freopen(file.c_str(), "ae", log);
    if (log == nullptr) fail_to_write(file, errno);
    std::setvbuf(log, nullptr, _IONBF, 0);
    use(log, log);
  }
  DivertedOutput(const DivertedOutput&) = delete;
  DivertedOutput& operator=(const DivertedOutput&) = delete;
  ~DivertedOutput() { use(output_, errors_); }

 private:
  static void use([[maybe_unused]] std::FILE* output, [[maybe_unused]] std::FILE* errors) {
#if defined(__GLIBC__) || defined(__APPLE__)  // elsewhere the two are constants
    stdout = output;
    stderr = errors;
#endif
  }

  std::FILE* output_ = stdout;
  std::FILE* errors_ = stderr;
};

/// The program needs its flag only once, but an interpreter outlives an interruption.
void set_command_stop(bool stop) {
  const_cast<std::atomic<bool>&>(stop_flag()) = stop;
  verify::interrupt_studies(stop);
}

int logged_command(const std::string& name, const std::vector<std::string>& words,
                   const std::string& log) {
  const std::map<std::string, int (*)(const std::vector<std::string>&)> commands{
      {"sweep", sweep_command},
      {"converge", converge_command},
      {"verify", verify_command},
      {"reproduce", reproduce_command}};
  const DivertedOutput diverted(log);
  return without_interpreter([&] { return commands.at(name)(words); });
}

}  // namespace

void bind_commands(py::module_& module) {
  py::class_<SavedSignals>(module, "SavedSignals")
      .def(py::init<>())
      .def("restore", &SavedSignals::restore);
  module.def("set_command_stop", set_command_stop);
  module.def("command", logged_command);
  module.def("program", [](const std::vector<std::string>& words) {
    return without_interpreter([&] { return run_program(words); });
  });
}

}  // namespace ghostcell::python
