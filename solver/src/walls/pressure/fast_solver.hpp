// The fast solver of the box, corrected for the walls.
#pragma once

#include <optional>

#include "solver/src/walls/pressure/capacitance.hpp"

namespace ghostcell {

class FastSolver {
 public:
  /// `options.solver` is direct or krylov. See BoxPoisson::open_planes for `margin`. Collective.
  FastSolver(const PressureEquations& equations, const PressureOptions& options, BoxPoisson& box,
             int margin);
  FastSolver(const FastSolver&) = delete;
  FastSolver& operator=(const FastSolver&) = delete;

  void solve(const BoxView& field);

 private:
  BoxPoisson& box_;
  /// In a sealed box, the fluid cell where phi is zero.
  std::optional<Index<3>> pin_;
  std::optional<WallCoupling> coupling_;
  std::unique_ptr<CapacitanceSolver> capacitance_;
  std::vector<double> strengths_;
};

}  // namespace ghostcell
