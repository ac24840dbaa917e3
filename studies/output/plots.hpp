// Running the plot scripts, which the program carries inside itself.
#pragma once

#include <string>
#include <vector>

namespace ghostcell {

struct PlotOutcome {
  bool drawn = false;
  std::string message;  ///< if not: why, and what to install
};

/// Runs scripts/plots/<script>.py with the arguments, beside the other scripts so that it can
/// import them. It uses no shell, never throws, and may be called from several threads. The
/// interpreter is $GHOSTCELL_PYTHON, or else the first that has numpy, matplotlib and h5py.
PlotOutcome run_plot_script(const std::string& script, const std::vector<std::string>& arguments);

}  // namespace ghostcell
