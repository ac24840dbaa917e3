// Ending in good order on SIGINT, SIGTERM and SIGUSR1.
#pragma once

#include <atomic>

namespace ghostcell {

/// What the handlers of stop_on_signals() set.
const std::atomic<bool>& stop_flag();

/// Installs handlers that set that flag, and wait for a run to save itself. A second SIGINT ends
/// the process.
void save_on_signals();

/// The same for batches of runs, and returns the flag. From a second after the signal, the process
/// ends as soon as no run is stepping: a set-up is not waited for.
const std::atomic<bool>& stop_on_signals();

/// Without this, stop_on_signals() never ends the process, which may be a caller's interpreter.
void own_the_process(bool owned);

/// For as long as there is nothing to save: any of these signals ends the process at once.
void exit_on_signals();

/// 128 + the number of the signal that set the flag, as shells report it.
int interrupted_exit_status();

}  // namespace ghostcell
