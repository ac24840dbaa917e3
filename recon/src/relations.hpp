// What the relations of a ghost read.
#pragma once

#include "ghostcell/recon/walls.hpp"

namespace ghostcell::detail {

/// The cells with a weight in the ghost's stencil or in the scheme's relations. Some may repeat.
template <int Dim>
std::vector<Index<Dim>> cells_read(const Grid<Dim>& grid, Scheme scheme, const Ghost<Dim>& ghost);

}  // namespace ghostcell::detail
