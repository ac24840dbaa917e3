// The state of a simulation, for those that change its flow from outside.
#pragma once

#include <vector>

#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

/// Simulation::state() without its optional arrays.
template <int Dim>
std::vector<StateArray<Dim>> flow_arrays(Simulation<Dim>& simulation) {
  std::vector<StateArray<Dim>> arrays = simulation.state();
  std::erase_if(arrays, [](const StateArray<Dim>& array) { return array.optional; });
  return arrays;
}

/// Goes on from what was written into flow_arrays(). The optional arrays remember the steps of
/// another flow, so they are cleared, and the next step depends on the written values alone.
template <int Dim>
void resume_from_flow(Simulation<Dim>& simulation, const Clock& clock) {
  for (const StateArray<Dim>& array : simulation.state()) {
    if (!array.optional) continue;
    for_each_cell(array.held, [&](const Index<Dim>& cell) { array.view(cell) = 0; });
  }
  simulation.resume(clock);
}

/// Likewise, with a long step behind it, so that the next one's length is free. An endless step
/// would not do: its length multiplies the cleared rates.
template <int Dim>
void resume_with_free_step(Simulation<Dim>& simulation) {
  resume_from_flow(simulation, {0, 1, 1e100});
}

}  // namespace ghostcell
