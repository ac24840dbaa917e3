// Which rank owns which cells.
#pragma once

#include "ghostcell/recon/grid.hpp"

namespace ghostcell {

/// A Cartesian grid of ranks, numbered with x running fastest. Each axis is split evenly.
template <int Dim>
struct Decomposition {
  Index<Dim> cells{};
  Index<Dim> ranks{};

  int size() const { return static_cast<int>(CellBox<Dim>{{}, ranks}.count()); }
  bool slabs() const { return ranks[0] == size(); }
  Index<Dim> place(int rank) const {
    Index<Dim> at{};
    for (int a = 0; a < Dim; rank /= ranks[a++]) at[a] = rank % ranks[a];
    return at;
  }
  int rank_at(const Index<Dim>& at) const {
    int rank = 0;
    for (int a = Dim - 1; a >= 0; --a) rank = rank * ranks[a] + at[a];
    return rank;
  }
  CellBox<Dim> box(int rank) const {
    const Index<Dim> at = place(rank);
    CellBox<Dim> owned;
    for (int a = 0; a < Dim; ++a) {
      owned.begin[a] = static_cast<int>(long{cells[a]} * at[a] / ranks[a]);
      owned.end[a] = static_cast<int>(long{cells[a]} * (at[a] + 1) / ranks[a]);
    }
    return owned;
  }
  /// The cell of the grid that one past a periodic side stands for.
  Index<Dim> wrapped(Index<Dim> cell) const {
    for (int a = 0; a < Dim; ++a) cell[a] = (cell[a] % cells[a] + cells[a]) % cells[a];
    return cell;
  }
  int owner(const Index<Dim>& cell) const {
    Index<Dim> at = wrapped(cell);
    for (int a = 0; a < Dim; ++a)
      at[a] = static_cast<int>(((at[a] + 1L) * ranks[a] - 1) / cells[a]);
    return rank_at(at);
  }
};

/// Uses `wanted` if it is given. Otherwise slabs along x, in which the pressure is solved as it
/// lies, while they are at least eight cells thick, and then the blocks of least surface.
/// Throws BadInput if a rank would have fewer than two cells along an axis.
template <int Dim>
Decomposition<Dim> decompose(const Grid<Dim>& grid, int ranks, const Index<Dim>& wanted = {});

/// The blocks of least surface.
template <int Dim>
Decomposition<Dim> decompose_into_blocks(const Grid<Dim>& grid, int ranks);

}  // namespace ghostcell
