// How far a run is from its case's exact solution.
#pragma once

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/summary.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

/// Collective. Over the fluid cells, now. The case must have an exact solution.
template <int Dim>
ErrorSummary measure_errors(const Case& setup, const Simulation<Dim>& simulation);

}  // namespace ghostcell
