// The three ways in which a flow begins. All are collective.
#pragma once

#include "solver/src/step/stepper.hpp"

namespace ghostcell {

/// From the problem's initial fields.
template <int Dim>
void start_from_problem(Flow<Dim>& flow, Stepper<Dim>& stepper);

/// From the values in the fluid cells, projected once.
template <int Dim>
void start_from_fluid_cells(Flow<Dim>& flow, Stepper<Dim>& stepper);

/// From cell values and face velocities that a step left.
template <int Dim>
void restore_boundaries(Flow<Dim>& flow, Stepper<Dim>& stepper, double time);

/// Likewise, but the ghosts keep their values too.
template <int Dim>
void restore_halos(Flow<Dim>& flow, Stepper<Dim>& stepper, double time);

}  // namespace ghostcell
