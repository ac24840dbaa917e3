// Running the plot scripts, which the program carries inside itself.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace ghostcell {

/// Runs scripts/plots/MODULE.py as a script. It uses no shell, and may be called from several
/// threads. The interpreter is $GHOSTCELL_PYTHON, or else the first that has all that the scripts
/// need. Throws OutputError, with the last line that the script printed.
void run_plot_module(const std::string& module, const std::vector<std::string>& arguments);

/// Has figures.py draw the figures that the JSON text describes. Throws OutputError.
void run_plot_script(const std::string& figures, const std::filesystem::path& folder, bool pdf);

/// The JSON texts that `draw` hands to run_plot_script() on this thread, which then draws nothing.
std::vector<std::string> collect_plots(const std::function<void()>& draw);

/// An interpreter to try before those on the PATH. Call it before any plot is drawn.
void prefer_python(const std::string& interpreter);

}  // namespace ghostcell
