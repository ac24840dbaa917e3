// The traffic of a ghost fill on any number of ranks, counted from the plans that a run would use.
#pragma once

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// Summed over all ranks, for one field.
struct Traffic {
  long messages = 0;
  long bytes = 0;
};

struct ExchangeCounts {
  Traffic levels;  ///< one fill by the paper's exchange
  /// One full halo exchange. An iterated fill needs one before its first sweep and one after each.
  Traffic sweep;
  Traffic halo;    ///< the plain halo exchange that follows a fill by levels in a time step
  int rounds = 0;  ///< the levels before which any rank sends
};

/// For blocks of least surface. Throws BadInput if the grid is too small for the ranks.
template <int Dim>
ExchangeCounts count_exchanges(const Walls<Dim>& walls, int ranks);

}  // namespace ghostcell
