// How long a simulation will take, before any field is allocated.
#pragma once

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// On one core of this machine, to within a factor of about 3.
struct Cost {
  double setup_seconds = 0;
  double step_seconds = 0;
};

/// `walls` are those of checked_walls. The first call times a matrix product, for a few
/// milliseconds.
template <int Dim>
Cost estimate_cost(const Problem<Dim>& problem, const Walls<Dim>& walls);

}  // namespace ghostcell
