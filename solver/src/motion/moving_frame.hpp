// A grid that follows a body. The solver then works with velocities relative to the grid: the sides
// move the other way, and the frame's acceleration acts on the fluid as a uniform force.
#pragma once

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// Over one step. Its velocity is linear in time, so that a constant force follows it exactly.
template <int Dim>
struct MovingFrame {
  double time = 0;
  double dt = 0;
  FrameState<Dim> start;
  FrameState<Dim> end;

  Vec<Dim> acceleration() const {
    return dt > 0 ? (end.velocity - start.velocity) / dt : Vec<Dim>{};
  }
  /// Outside the step it is that of the nearer end.
  FrameState<Dim> at(double when) const;
};

/// The problem as the grid sees it. Its given values read `frame`, which must outlive them.
template <int Dim>
Problem<Dim> seen_from_frame(Problem<Dim> problem, const MovingFrame<Dim>& frame);

/// Throws BadInput for a frame that has no body to follow, or sides that cannot move with it.
template <int Dim>
void check_frame(const Problem<Dim>& problem);

}  // namespace ghostcell
