// The time step, and the parts that it works with.
#pragma once

#include "ghostcell/solver/stopwatch.hpp"
#include "solver/kernels/sources.hpp"
#include "solver/kernels/subgrid.hpp"
#include "solver/src/boundaries.hpp"
#include "solver/src/flux_walls.hpp"
#include "solver/src/pressure/pressure_solver.hpp"
#include "solver/src/pressure_level.hpp"

namespace ghostcell {

template <int Dim>
double smallest_cell_width(const Grid<Dim>& grid) {
  double smallest = grid[0].length();
  for (const Axis& axis : grid.axes) {
    for (int i = 0; i < axis.cells(); ++i) smallest = std::min(smallest, axis.width(i));
  }
  return smallest;
}

/// The inverse time scales of a flow, as the largest on any rank.
struct FlowRates {
  double advection = 0;  ///< sum of |u_i| / dx_i; infinite if the flow is not finite
  double buoyancy = 0;   ///< the buoyancy frequency
};

template <int Dim>
struct Stepper {
  const Problem<Dim>& problem;
  const Mesh<Dim>& mesh;
  Boundaries<Dim> boundaries{problem, mesh};
  Sources<Dim> sources{problem, mesh};
  ImplicitDiffusion<Dim> diffusion{problem, mesh};
  FluxWalls<Dim> flux_walls{problem, mesh};
  std::unique_ptr<PressureSolver<Dim>> poisson =
      make_pressure_solver(problem, mesh.walls, mesh.layout);
  PressureLevel<Dim> level{problem, mesh};
  std::unique_ptr<Subgrid<Dim>> subgrid = problem.subgrid.kind == SubgridModel::Kind::none
                                              ? nullptr
                                              : std::make_unique<Subgrid<Dim>>(problem, mesh);
  double smallest_width = smallest_cell_width(mesh.grid());
  FlowRates rates{};
  StepSeconds seconds{};

  void advance(Flow<Dim>& flow, double time, double dt);
  /// Makes the face velocities free of divergence, and corrects u and p alike.
  void project(Flow<Dim>& flow, double length, Stopwatch& watch);
  /// What the next step takes from the flow as it stands: its rates and eddy viscosity.
  void prepare_step(const Flow<Dim>& flow);
  /// Of the Rhie-Chow term. It owes nothing to the step, so that a steady flow does not either.
  double inverse_tau() const;
  /// The inverse of the step at Courant number 1; infinite if the flow is not finite.
  double limiting_rate(const Flow<Dim>& flow, bool first_step) const;
};

}  // namespace ghostcell
