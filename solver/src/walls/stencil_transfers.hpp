// The transfers between ranks that the ghosts' stencils need.
#pragma once

#include "ghostcell/recon/walls.hpp"
#include "solver/src/box/transfers.hpp"

namespace ghostcell {

/// The ranks that fill a ghost: its owner, or for a cycle the owners of all its members.
template <int Dim>
std::vector<int> filling_ranks(const Walls<Dim>& walls, const Decomposition<Dim>& split,
                               std::size_t first_of_block);

/// The paper's exchange, for all ranks. Entry k is sent before level k is filled: the ghosts of
/// level k - 1 that another rank's stencils read, or for k = 0 such fluid cells.
template <int Dim>
std::vector<Transfers<Dim>> level_transfers(const Walls<Dim>& walls,
                                            const Decomposition<Dim>& split);

/// Every cell of another rank that the stencils of a rank's ghosts touch, for all ranks.
template <int Dim>
Transfers<Dim> stencil_transfers(const Walls<Dim>& walls, const Decomposition<Dim>& split);

/// The layers of halo that a rank needs in order to hold all that its stencils touch.
template <int Dim>
Index<Dim> stencil_halo(const Transfers<Dim>& stencil_cells, const Decomposition<Dim>& split,
                        int rank);

}  // namespace ghostcell
