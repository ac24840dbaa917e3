// The fast solver of the box, corrected for the walls, on slabs along x.
#pragma once

#include <optional>

#include "solver/src/decomposition.hpp"
#include "solver/src/pressure/capacitance.hpp"
#include "solver/src/pressure/strips.hpp"

namespace ghostcell {

class SlabSolver {
 public:
  /// `options.solver` is direct or krylov. Collective.
  SlabSolver(const PressureEquations& equations, const RegionMap& region_of,
             const PressureOptions& options, const Decomposition<3>& slabs,
             const Communicator& ranks);
  SlabSolver(const SlabSolver&) = delete;
  SlabSolver& operator=(const SlabSolver&) = delete;

  void solve(const BoxView& field);

 private:
  void pin_level(const Index<3>& pin);

  Communicator ranks_;
  /// In a sealed box, the fluid cell where phi is zero.
  std::optional<Index<3>> pin_;
  PlaneTransform transform_;
  ModeChain chain_;
  Strips strips_;
  Spectrum spectrum_;
  std::optional<WallCoupling> coupling_;
  std::unique_ptr<CapacitanceSolver> capacitance_;
  std::vector<double> strengths_;
};

}  // namespace ghostcell
