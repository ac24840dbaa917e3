// Dependency levels, before the cycles in them are known to be solvable.
#pragma once

#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell::detail {

struct Ordering {
  std::vector<std::size_t> level_begin;
  std::vector<std::size_t> block_begin;  ///< of each lone ghost or cycle, then the ghost count
};

/// As order_by_levels, but it takes cycles of any size and does not set `block`.
template <int Dim>
Ordering sort_into_levels(const Grid<Dim>& grid, std::vector<Ghost<Dim>>& ghosts);

/// Whether fill_in_order can solve this cycle, without magnifying errors, under either condition.
template <int Dim>
bool is_solvable_cycle(const Grid<Dim>& grid, std::span<const Ghost<Dim>> members);

}  // namespace ghostcell::detail
