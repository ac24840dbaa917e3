// Asking a scheme for the rows of a ghost, and holding them to what the walls allow.
#pragma once

#include "ghostcell/recon/scheme.hpp"
#include "recon/src/near_cells.hpp"

namespace ghostcell::detail {

/// Whether the scheme has rows of its own. Throws BadInput if only for the other dimension.
template <int Dim>
bool has_own_rows(const WallScheme& scheme);

/// The scheme's rows without their zero weights; none if it gives none, or reads what it may not.
/// Throws BadInput for rows that no ghost could use.
template <int Dim>
std::optional<SchemeRows<Dim>> own_rows(NearCells<Dim>& near, const WallScheme& scheme,
                                        const Ghost<Dim>& ghost);

}  // namespace ghostcell::detail
