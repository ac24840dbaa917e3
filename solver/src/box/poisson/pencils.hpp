// How the ranks share the box's Poisson problem. Each mode of z is a 2D problem, which is cut into
// slabs along x. So a rank has a pencil: one slab of x, all of y, and one share of z's modes.
#pragma once

#include <algorithm>

#include "solver/src/box/decomposition.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

template <int Dim>
Decomposition<3> in_space(const Decomposition<Dim>& split) {
  return {with_z(split.cells, 1), with_z(split.ranks, 1)};
}

struct Pencils {
  Decomposition<3> blocks;  ///< how the ranks share the flow
  int slabs = 1;
  int shares = 1;

  /// Ranks past the last slab have no cells.
  int slab_of(int rank) const { return position(rank) / shares; }
  int share_of(int rank) const { return position(rank) % shares; }
  int first_plane(int slab) const {
    return static_cast<int>(long{blocks.cells[0]} * std::min(slab, slabs) / slabs);
  }
  /// With the modes of z in place of its cells.
  CellBox<3> box(int rank) const;
  /// A rank's cells while z is transformed: the blocks above each other share their columns.
  CellBox<3> columns(int rank) const;
  bool are_the_blocks() const { return blocks.slabs() && slabs == blocks.size(); }

 private:
  /// In the order of x, so that a rank keeps some of its cells.
  int position(int rank) const {
    return rank % blocks.ranks[0] * (blocks.ranks[1] * blocks.ranks[2]) + rank / blocks.ranks[0];
  }
};

/// Slabs stay as they are. For blocks it weighs the largest pencil against the messages.
Pencils choose_pencils(const Decomposition<3>& blocks);

}  // namespace ghostcell
