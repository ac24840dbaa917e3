// Poisson's equation for the pressure increment, with the paper's Neumann relation as ghost rows.
#pragma once

#include <memory>

#include "ghostcell/solver/problem.hpp"
#include "solver/src/box/layout.hpp"
#include "solver/src/box/poisson/box_poisson.hpp"

namespace ghostcell {

template <int Dim>
class PressureSolver {
 public:
  virtual ~PressureSolver() = default;
  /// On entry the owned fluid cells hold the source per volume, and the other owned cells zero.
  /// On return the owned fluid cells hold phi. All else, halo and padding too, may be any finite
  /// number before and after. Collective; throws SolveFailed.
  virtual void solve(Field& field) = 0;
  virtual PressureOptions::Solver kind() const = 0;
};

/// The box's fast solver, or none if the pressure is hypre's. Collective.
template <int Dim>
std::unique_ptr<BoxPoisson> make_box_poisson(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                             const Layout<Dim>& layout);

/// The arguments must outlive the solver. Collective.
template <int Dim>
std::unique_ptr<PressureSolver<Dim>> make_pressure_solver(const Problem<Dim>& problem,
                                                          const Walls<Dim>& walls,
                                                          const Layout<Dim>& layout,
                                                          BoxPoisson* box);

}  // namespace ghostcell
