// How near moving bodies come to other walls.
#pragma once

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// For bodies in `poses`, from walls that have them in `laid`. Gaps of more than a few cells may
/// be left out.
template <int Dim>
std::optional<WallGap<Dim>> narrowest_gap(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                          const std::vector<Pose<Dim>>& laid,
                                          const std::vector<Pose<Dim>>& poses);

}  // namespace ghostcell
