// Ending in good order on SIGINT, SIGTERM and SIGUSR1.
#pragma once

#include <atomic>

namespace ghostcell {

/// What the handlers of stop_on_signals() set.
const std::atomic<bool>& stop_flag();

/// Installs the handlers, and returns the flag that they set. A second SIGINT ends the process.
const std::atomic<bool>& stop_on_signals();

/// For as long as there is nothing to save: any of these signals ends the process at once.
void exit_on_signals();

/// 128 + the number of the signal that set the flag, as shells report it.
int interrupted_exit_status();

}  // namespace ghostcell
