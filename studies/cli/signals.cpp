#include "studies/cli/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <string_view>

#include "studies/sweep/batch.hpp"

namespace ghostcell {
namespace {

std::atomic<bool> stop_requested{false};
std::atomic<bool> owns_process{false};
std::atomic<int> stopping_signal{SIGINT};

void request_stop(int signal) {
  stopping_signal = signal;
  stop_requested = true;
}

[[noreturn]] void exit_with(std::string_view message, int signal) {
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(128 + signal);
}

void exit_at_once(int signal) {
  exit_with("ghostcell: interrupted before the first step\n", signal);
}

void exit_unless_stepping(int) {
  if (!batch_is_stepping())
    exit_with("Interrupted. The same command goes on from here.\n", stopping_signal);
  ::alarm(1);
}

void request_stop_of_batch(int signal) {
  if (stop_requested) return;
  request_stop(signal);
  if (!owns_process) return;
  struct sigaction action {};
  action.sa_handler = exit_unless_stepping;
  action.sa_flags = SA_RESTART;
  sigaction(SIGALRM, &action, nullptr);
  ::alarm(1);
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

void save_on_signals() { handle_stopping_signals(request_stop); }

const std::atomic<bool>& stop_on_signals() {
  handle_stopping_signals(request_stop_of_batch);
  return stop_requested;
}

void own_the_process(bool owned) {
  owns_process = owned;
  if (!owned && stop_requested) ::alarm(0);
}

void exit_on_signals() { handle_stopping_signals(exit_at_once); }

int interrupted_exit_status() { return 128 + stopping_signal; }

}  // namespace ghostcell
