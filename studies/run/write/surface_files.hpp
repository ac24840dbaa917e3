// The flow along the walls, as files.
#pragma once

#include "studies/run/measure/wall_flow.hpp"

namespace ghostcell {

/// surface.csv, and in 3D surface.h5 with surface.xdmf. `mean` gives the columns cp and cf, and
/// `last` the columns cp_last and cf_last. One rank calls it.
template <int Dim>
void write_surface_files(const std::filesystem::path& folder, const Case& setup,
                         const Simulation<Dim>& simulation, const WallFlow<Dim>& mean,
                         const WallFlow<Dim>& last);

}  // namespace ghostcell
