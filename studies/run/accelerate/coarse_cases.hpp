// A case on coarser grids.
#pragma once

#include <cmath>
#include <memory>
#include <optional>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

/// With half the cells along each axis, and a scheme that is stable on any grid. Empty if that no
/// longer resolves the flow, or gives a rank too few cells.
std::optional<Case> halved_case(const Case& setup, const std::vector<int>& ranks_per_axis);

/// Level n of multigrid, from level n - 1. A level's steps damp only what the flow crosses in them,
/// so cells that are longer than that stay as they are until a later level.
std::optional<Case> next_level(const Case& finer, int level,
                               const std::vector<int>& ranks_per_axis);

/// Null if the grid cannot hold the case, or joins or splits the fluid's regions. Collective.
template <int Dim>
std::unique_ptr<Simulation<Dim>> coarse_simulation(const Case& coarse, const Simulation<Dim>& fine);

template <int Dim>
std::vector<int> rank_counts(const Simulation<Dim>& simulation) {
  const Index<Dim> counts = simulation.ranks_per_axis();
  return {counts.begin(), counts.end()};
}

}  // namespace ghostcell
