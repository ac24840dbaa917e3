// The picture of a case's grid, tags and levels.
#pragma once

#include <filesystem>

#include "ghostcell/run/case.hpp"
#include "studies/output/figure.hpp"

namespace ghostcell {

/// Writes grid.json into the folder, and draws grid.png from it. In 3D it shows the plane of
/// constant z through the bodies.
template <int Dim>
PlotOutcome draw_grid(const Case& setup, const Walls<Dim>& walls,
                      const std::filesystem::path& folder);

}  // namespace ghostcell
