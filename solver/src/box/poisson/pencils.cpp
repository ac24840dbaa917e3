#include "solver/src/box/poisson/pencils.hpp"

#include <limits>

namespace ghostcell {

CellBox<3> Pencils::box(int rank) const {
  CellBox<3> pencil = Decomposition<3>{blocks.cells, {1, 1, shares}}.box(share_of(rank));
  pencil.begin[0] = first_plane(slab_of(rank));
  pencil.end[0] = first_plane(slab_of(rank) + 1);
  return pencil;
}

CellBox<3> Pencils::columns(int rank) const {
  // Cuts along x keep the rows long, so y is cut only where the planes run out.
  const int stacked = blocks.ranks[2];
  int along_x = std::min(stacked, blocks.cells[0] / blocks.ranks[0]);
  while (stacked % along_x != 0) --along_x;
  const int along_y = stacked / along_x;
  const Index<3> at = blocks.place(rank);
  const Decomposition<3> cut{blocks.cells,
                             {blocks.ranks[0] * along_x, blocks.ranks[1] * along_y, 1}};
  return cut.box(
      cut.rank_at({at[0] * along_x + at[2] % along_x, at[1] * along_y + at[2] / along_x, 0}));
}

Pencils choose_pencils(const Decomposition<3>& blocks) {
  if (blocks.slabs()) return {blocks, blocks.size(), 1};
  constexpr double cells_worth_a_message = 500;
  constexpr double with_second_redistribution = 1.5;
  const auto largest_part = [&](int axis, int parts) {
    return std::ceil(1.0 * blocks.cells[axis] / parts);
  };
  Pencils best{blocks};
  double least_cost = std::numeric_limits<double>::infinity();
  for (int slabs = 1; slabs <= std::min(blocks.size(), blocks.cells[0]); ++slabs) {
    const int shares = std::min(blocks.size() / slabs, blocks.cells[2]);
    const double cells = largest_part(0, slabs) * blocks.cells[1] * largest_part(2, shares);
    const double cost = cells * (shares > 1 ? with_second_redistribution : 1) +
                        cells_worth_a_message * (slabs + shares);
    if (cost >= least_cost) continue;
    best = {blocks, slabs, shares};
    least_cost = cost;
  }
  return best;
}

}  // namespace ghostcell
