// From tags to a full set of ghosts, and the faces between them and the fluid.
#pragma once

#include "ghostcell/recon/scheme.hpp"
#include "recon/src/near_cells.hpp"

namespace ghostcell::detail {

/// One attempt to give a stencil to every cell that needs one, for so many layers. On success it
/// sets the ghosts, rows and levels, and reports their fallbacks. Otherwise it demotes the cells
/// that stood in the way, and the tags must be made anew. Needs the tag map and the exposures.
template <int Dim>
bool try_ghosts(NearCells<Dim>& near, const WallScheme& scheme, int layers, Walls<Dim>& walls,
                std::vector<Fallback<Dim>>& fallbacks);

/// Lists the wall faces in grid order, and reports the blind ones.
template <int Dim>
void find_faces(NearCells<Dim>& near, Walls<Dim>& walls);

}  // namespace ghostcell::detail
