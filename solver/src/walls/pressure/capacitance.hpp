// Two ways to find the strengths of the walls' sources that cancel a misfit.
#pragma once

#include <memory>

#include "solver/src/walls/pressure/wall_coupling.hpp"

namespace ghostcell {

class CapacitanceSolver {
 public:
  virtual ~CapacitanceSolver() = default;
  /// Replaces a misfit by the strengths that cancel it. Collective; throws SolveFailed.
  virtual void cancel(std::span<double> values) = 0;
};

/// Inverts the capacitance matrix once. It is kept as one block for each copy of a symmetry.
std::unique_ptr<CapacitanceSolver> make_capacitance_inverse(const PressureEquations& equations,
                                                            BoxPoisson& box,
                                                            WallCoupling& coupling);
double capacitance_inverse_bytes(const PressureEquations& equations);

/// Never forms the matrix. Every solve starts from zero, so it does not depend on earlier ones.
std::unique_ptr<CapacitanceSolver> make_capacitance_gmres(int unknowns, WallCoupling& coupling,
                                                          const PressureOptions& options);
double capacitance_gmres_bytes(int unknowns);

}  // namespace ghostcell
