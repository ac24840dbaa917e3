// The time step, and the parts that it works with.
#pragma once

#include <chrono>
#include <utility>

#include "solver/kernels/sources.hpp"
#include "solver/kernels/subgrid.hpp"
#include "solver/src/boundaries.hpp"
#include "solver/src/implicit_diffusion.hpp"
#include "solver/src/pressure/pressure_solver.hpp"

namespace ghostcell {

/// Books the time since the last call.
class Stopwatch {
 public:
  void lap(double& seconds) {
    const auto now = std::chrono::steady_clock::now();
    seconds += std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

template <int Dim>
double smallest_cell_width(const Grid<Dim>& grid) {
  double smallest = grid[0].length();
  for (const Axis& axis : grid.axes) {
    for (int i = 0; i < axis.cells(); ++i) smallest = std::min(smallest, axis.width(i));
  }
  return smallest;
}

template <int Dim>
struct Stepper {
  const Problem<Dim>& problem;
  const Mesh<Dim>& mesh;
  Boundaries<Dim> boundaries{problem, mesh};
  Sources<Dim> sources{problem, mesh};
  ImplicitDiffusion<Dim> diffusion{mesh, Dim + (problem.scalar ? 1 : 0)};
  std::unique_ptr<PressureSolver<Dim>> poisson =
      make_pressure_solver(problem, mesh.walls, mesh.layout);
  std::unique_ptr<Subgrid<Dim>> subgrid = problem.subgrid.kind == SubgridModel::Kind::none
                                              ? nullptr
                                              : std::make_unique<Subgrid<Dim>>(problem, mesh);
  double smallest_width = smallest_cell_width(mesh.grid());
  StepSeconds seconds{};

  void advance(Flow<Dim>& flow, double time, double dt);
  /// Makes the face velocities free of divergence, and corrects u and p alike.
  void project(Flow<Dim>& flow, double length, Stopwatch& watch);
  /// The inverse of the step at Courant number 1; infinite if the flow is not finite.
  double limiting_rate(const Flow<Dim>& flow, bool first_step) const;
};

}  // namespace ghostcell
