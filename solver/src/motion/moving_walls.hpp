// What a step must do besides, while walls move through the grid.
//
// The walls are laid once for each step, where they are at its middle. Within the step their values
// are carried from the true wall to the laid one along the normal.
#pragma once

#include "solver/src/motion/fresh_cells.hpp"
#include "solver/src/motion/step_loads.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class MovingWalls {
 public:
  MovingWalls(Stepper<Dim>& stepper, StepLoads<Dim>& loads) : stepper_(stepper), loads_(loads) {}

  /// The scalar's mean within the true walls, if it is to be kept: that is, if they seal one region
  /// and one of them is a moving flux wall.
  std::optional<double> sealed_mean(const Flow<Dim>& flow) const;
  /// Lays the walls anew, and carries the flow over to them, with the sealed mean that it had.
  void lay(Flow<Dim>& flow, std::vector<Body<Dim>> bodies, double time, std::optional<double> mean);
  /// Fills all boundaries from the fluid cells alone, at the start of a step.
  void settle(Flow<Dim>& flow, double time);
  /// Once the explicit terms are known, and before the walls' values change.
  void begin_stage(Flow<Dim>& flow, const Stage& stage);

 private:
  std::array<double, 3> scalar_sums(const Flow<Dim>& flow) const;
  void restore_mean(Flow<Dim>& flow, double mean);

  Stepper<Dim>& stepper_;
  StepLoads<Dim>& loads_;
  std::vector<typename FreshCells<Dim>::Divergence> unbalanced_;
};

}  // namespace ghostcell
