// Running the plot script, which the program carries inside itself.
#pragma once

#include <filesystem>
#include <string>

namespace ghostcell {

/// Has scripts/plots/figures.py draw the figures that the JSON text describes. It uses no shell,
/// and may be called from several threads. The interpreter is $GHOSTCELL_PYTHON, or else the first
/// that has all that the script needs. Throws OutputError.
void run_plot_script(const std::string& figures, const std::filesystem::path& folder, bool pdf);

}  // namespace ghostcell
