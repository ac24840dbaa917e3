// Ending the studies early, in a process that is to go on afterwards.
#pragma once

namespace ghostcell::verify {

/// While this is set, from any thread, run_studies() throws std::runtime_error as soon as it can.
void interrupt_studies(bool interrupt);

}  // namespace ghostcell::verify
