// From the measurements of a run, and the verdicts on them, to its summary.
#pragma once

#include "studies/run/judge/judge.hpp"

namespace ghostcell {

/// The wall flow that the status calls for: a mean over a period or from output.average_from on,
/// or else the last that was finite and sound enough to write.
template <int Dim>
WallFlow<Dim> reported_wall_flow(const Measurements<Dim>& measured, Status status);

/// All but the ending and the timing, after a scan of the last step. Collective.
template <int Dim>
RunSummary summarise_run(const Case& setup, Simulation<Dim>& simulation,
                         Measurements<Dim>& measured, const Judge<Dim>& judge);

}  // namespace ghostcell
