// Which values must travel between which ranks. These plans need no MPI, so they can also be
// counted for more ranks than are running.
#pragma once

#include <compare>
#include <vector>

#include "ghostcell/recon/walls.hpp"
#include "solver/src/decomposition.hpp"

namespace ghostcell {

template <int Dim>
struct Transfer {
  int from = 0;
  int to = 0;
  Index<Dim> cell{};  ///< as the receiver stores it, so perhaps past a periodic side

  bool operator==(const Transfer&) const = default;
};

template <int Dim>
using Transfers = std::vector<Transfer<Dim>>;

/// Puts the transfers in the order in which both ends pack them, each once.
template <int Dim>
void tidy_transfers(Transfers<Dim>& transfers);

/// The index under which a rank that owns `begin` up to `end` keeps cell i of an axis.
int nearest_image(const Axis& axis, int i, int begin, int end);

/// What one rank receives to fill `depth` layers past its faces.
template <int Dim>
Transfers<Dim> halo_received(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                             int depth);

/// What it receives and sends for that.
template <int Dim>
Transfers<Dim> halo_transfers(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                              int depth);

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
Index<Dim> stencil_halo(const Walls<Dim>& walls, const Decomposition<Dim>& split, int rank);

}  // namespace ghostcell
