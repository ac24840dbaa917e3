// Dependency levels, before the cycles in them are known to be solvable.
#pragma once

#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell::detail {

/// The most by which a cycle may magnify an error in what it reads.
inline constexpr double largest_cycle_gain = 20;

struct Ordering {
  std::vector<std::size_t> level_begin;
  std::vector<std::size_t> block_begin;  ///< of each lone ghost or cycle, then the ghost count
};

/// As order_by_levels, but it takes cycles of any size and does not set `block`. `rows`, if there
/// are any, stay with their ghosts, and with `by_rows` they give the dependencies.
template <int Dim>
Ordering sort_into_levels(const Grid<Dim>& grid, std::vector<Ghost<Dim>>& ghosts,
                          std::vector<SchemeRows<Dim>>& rows, bool by_rows);

/// Whether fill_in_order can solve this cycle, without magnifying errors, under either condition.
template <int Dim>
bool is_solvable_cycle(const Grid<Dim>& grid, std::span<const Ghost<Dim>> members);

/// Likewise for eliminate_cycle, and all the stored rows of `size` ghosts from `first` on.
template <int Dim>
bool is_solvable_cycle(const Walls<Dim>& walls, std::size_t first, std::size_t size);

}  // namespace ghostcell::detail
