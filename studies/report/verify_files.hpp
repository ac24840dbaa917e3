// What `ghostcell verify` leaves in its folder.
#pragma once

#include <filesystem>
#include <vector>

#include "ghostcell/verify/findings.hpp"

namespace ghostcell {

/// Earlier results may be replaced. Throws BadInput if anything else would be.
void check_verify_folder(const std::filesystem::path& folder);

/// Writes verify.json, convergence.csv and curves.json, and removes the plots of earlier results.
void write_verify_files(const std::filesystem::path& folder,
                        const std::vector<verify::Findings>& all);

/// Only warns if they cannot be drawn.
void draw_verify_plots(const std::filesystem::path& folder,
                       const std::vector<verify::Findings>& all);

}  // namespace ghostcell
