#include "studies/run/signals.hpp"

#include <csignal>

namespace ghostcell {
namespace {

std::atomic<bool> stop_requested{false};
std::atomic<int> stopping_signal{SIGINT};

void request_stop(int signal) {
  stopping_signal = signal;
  stop_requested = true;
}

}  // namespace

const std::atomic<bool>& stop_on_signals() {
  struct sigaction action {};
  action.sa_handler = request_stop;
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGUSR1, &action, nullptr);  // mpirun passes this one on without killing the ranks
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then fails the write, like a full disk
  return stop_requested;
}

int interrupted_exit_status() { return 128 + stopping_signal; }

}  // namespace ghostcell
