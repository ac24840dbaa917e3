#include "studies/cli/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <string_view>

namespace ghostcell {
namespace {

std::atomic<bool> stop_requested{false};
std::atomic<int> stopping_signal{SIGINT};

void request_stop(int signal) {
  stopping_signal = signal;
  stop_requested = true;
}

void exit_at_once(int signal) {
  constexpr std::string_view message = "ghostcell: interrupted before the first step\n";
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(128 + signal);
}

void handle_stopping_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGUSR1, &action, nullptr);  // mpirun passes this one on without killing the ranks
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then fails the write, like a full disk
}

}  // namespace

const std::atomic<bool>& stop_flag() { return stop_requested; }

const std::atomic<bool>& stop_on_signals() {
  handle_stopping_signals(request_stop);
  return stop_requested;
}

void exit_on_signals() { handle_stopping_signals(exit_at_once); }

int interrupted_exit_status() { return 128 + stopping_signal; }

}  // namespace ghostcell
