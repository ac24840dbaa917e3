// The plots of one run, from what its folder holds.
#pragma once

#include <filesystem>

namespace ghostcell {

/// Draws them into FOLDER/plots. Throws BadInput if the folder holds no finished run, and
/// std::runtime_error, which says what to install, if they cannot be drawn.
void draw_run_plots(const std::filesystem::path& folder, bool pdf = false);

}  // namespace ghostcell
