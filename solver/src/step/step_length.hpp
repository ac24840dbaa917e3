// How long the next step may be.
#pragma once

#include "solver/src/step/forcing_step.hpp"
#include "solver/src/step/stepper.hpp"

namespace ghostcell {

/// The inverse of the step at Courant number 1; infinite if the flow is not finite. Collective.
template <int Dim>
double limiting_rate(const Flow<Dim>& flow, const Stepper<Dim>& stepper, bool first_step);

/// courant / rate, unless that outgrows the last step or outruns the forcing. NaN if the rate is
/// not finite.
double step_at_rate(double rate, double courant, const Clock& clock, const ForcingStep& forcing);

}  // namespace ghostcell
