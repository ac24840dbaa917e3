// From the records of a run to its summary.
#pragma once

#include "studies/run/monitor.hpp"
#include "studies/run/wall_flow.hpp"

namespace ghostcell {

/// All but the ending and the timing. `walls` is the wall flow that the status calls for: a mean
/// over a period, or the last. Collective.
template <int Dim>
RunSummary summarise_run(const Case& setup, Simulation<Dim>& simulation,
                         const Monitor<Dim>& monitor, const WallFlow<Dim>& walls);

}  // namespace ghostcell
