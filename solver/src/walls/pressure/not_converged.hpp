// The one message of the iterative pressure solvers.
#pragma once

#include <array>
#include <cstdio>

#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

inline SolveFailed not_converged(double residual, int iterations, double tolerance) {
  std::array<char, 256> text{};
  std::snprintf(text.data(), text.size(),
                "the pressure solve did not converge: its relative residual is %.2g after %d "
                "iterations, and the tolerance is %.2g; allow more iterations, or use the direct "
                "solver",
                residual, iterations, tolerance);
  return SolveFailed(text.data());
}

}  // namespace ghostcell
