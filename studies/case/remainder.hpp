// grid.remainder: where the uniform box comes close to a side, whole cells leave a part of one
// over. In the end cell alone it would be a jump in width, which no refined grid can follow
// smoothly.
#pragma once

#include <vector>

#include "ghostcell/recon/grid.hpp"

namespace ghostcell {

/// The nodes of stretched_axis(), with each end's remainder spread over the fewest cells that then
/// differ from their neighbours by no more than the growth, or 2 %. The node at `fixed` stays.
std::vector<double> nodes_with_remainder_spread(const Stretching& axis, double fixed);

}  // namespace ghostcell
