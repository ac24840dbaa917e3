#include "solver/src/walls/stencil_transfers.hpp"

#include <algorithm>
#include <unordered_map>

namespace ghostcell {
namespace {

/// Adds the transfer that brings `cell` to a rank, unless it owns it.
template <int Dim>
void want_cell(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank, Index<Dim> cell,
               Transfers<Dim>& transfers) {
  const int owner = split.owner(cell);
  if (owner == rank) return;
  const CellBox<Dim> box = split.box(rank);
  for (int a = 0; a < Dim; ++a) cell[a] = nearest_image(grid[a], cell[a], box.begin[a], box.end[a]);
  transfers.push_back({owner, rank, cell});
}

}  // namespace

template <int Dim>
std::vector<int> filling_ranks(const Walls<Dim>& walls, const Decomposition<Dim>& split,
                               std::size_t first_of_block) {
  std::vector<int> ranks;
  ranks.reserve(walls.ghosts[first_of_block].block);
  for (int k = 0; k < walls.ghosts[first_of_block].block; ++k) {
    ranks.push_back(split.owner(walls.ghosts[first_of_block + k].cell));
  }
  return ranks;
}

template <int Dim>
std::vector<Transfers<Dim>> level_transfers(const Walls<Dim>& walls,
                                            const Decomposition<Dim>& split) {
  std::vector<Transfers<Dim>> rounds(std::max(walls.levels(), 0));
  if (split.size() == 1) return rounds;
  std::unordered_map<std::size_t, int> round_after;  // of the ghosts in the levels so far
  for (int level = 0; level < walls.levels(); ++level) {
    const std::size_t end = walls.level_begin[level + 1];
    for (std::size_t i = walls.level_begin[level]; i < end; ++i) {
      round_after[walls.grid.number(walls.ghosts[i].cell)] = level + 1;
    }
    for (std::size_t i = walls.level_begin[level]; i < end; i += walls.ghosts[i].block) {
      const std::vector<int> readers = filling_ranks(walls, split, i);
      for (int k = 0; k < walls.ghosts[i].block; ++k) {
        for_each_dependency(walls, i + k, [&](const Index<Dim>& cell) {
          const auto ghost = round_after.find(walls.grid.number(split.wrapped(cell)));
          const int round = ghost == round_after.end() ? 0 : ghost->second;
          if (round > level) return;  // of the same cycle
          for (const int rank : readers) want_cell(walls.grid, split, rank, cell, rounds[round]);
        });
      }
    }
  }
  for (Transfers<Dim>& round : rounds) tidy_transfers(round);
  return rounds;
}

template <int Dim>
Transfers<Dim> stencil_transfers(const Walls<Dim>& walls, const Decomposition<Dim>& split) {
  Transfers<Dim> transfers;
  if (split.size() == 1) return transfers;
  for (std::size_t first = 0; first < walls.ghosts.size(); first += walls.ghosts[first].block) {
    for (const int rank : filling_ranks(walls, split, first)) {
      const auto want = [&](const Index<Dim>& cell) {
        want_cell(walls.grid, split, rank, cell, transfers);
      };
      for (std::size_t i = first; i < first + walls.ghosts[first].block; ++i) {
        for (int c = 0; c < stencil_corners<Dim>; ++c) want(walls.ghosts[i].corner(c));
        if (walls.rows.empty()) continue;
        for_each_dependency(walls.rows[i], want);
        for (const SurfaceTerm<Dim>& term : walls.rows[i].surface) want(term.cell);
      }
    }
  }
  tidy_transfers(transfers);
  return transfers;
}

template <int Dim>
Index<Dim> stencil_halo(const Transfers<Dim>& stencil_cells, const Decomposition<Dim>& split,
                        int rank) {
  const CellBox<Dim> box = split.box(rank);
  Index<Dim> halo{};
  for (const Transfer<Dim>& transfer : stencil_cells) {
    for (int a = 0; a < Dim && transfer.to == rank; ++a) {
      halo[a] = std::max(halo[a], distance_outside(transfer.cell[a], box.begin[a], box.end[a]));
    }
  }
  return halo;
}

template std::vector<int> filling_ranks(const Walls<2>&, const Decomposition<2>&, std::size_t);
template std::vector<Transfers<2>> level_transfers(const Walls<2>&, const Decomposition<2>&);
template Transfers<2> stencil_transfers(const Walls<2>&, const Decomposition<2>&);
template Index<2> stencil_halo(const Transfers<2>&, const Decomposition<2>&, int);
template std::vector<int> filling_ranks(const Walls<3>&, const Decomposition<3>&, std::size_t);
template std::vector<Transfers<3>> level_transfers(const Walls<3>&, const Decomposition<3>&);
template Transfers<3> stencil_transfers(const Walls<3>&, const Decomposition<3>&);
template Index<3> stencil_halo(const Transfers<3>&, const Decomposition<3>&, int);

}  // namespace ghostcell
