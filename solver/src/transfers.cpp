#include "solver/src/transfers.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>

namespace ghostcell {
namespace {

int distance_outside(int i, int begin, int end) { return std::max({0, begin - i, i - end + 1}); }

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

int nearest_image(const Axis& axis, int i, int begin, int end) {
  if (!axis.periodic()) return i;
  const int wrapped = axis.wrap(i);
  const int other = wrapped + (wrapped < begin ? axis.cells() : -axis.cells());
  return distance_outside(other, begin, end) < distance_outside(wrapped, begin, end) ? other
                                                                                     : wrapped;
}

template <int Dim>
void tidy_transfers(Transfers<Dim>& transfers) {
  const auto key = [](const Transfer<Dim>& one) {
    return std::tuple(one.from, one.to, one.cell[0], one.cell[Dim - 1], one.cell[1]);
  };
  std::sort(transfers.begin(), transfers.end(),
            [&](const auto& left, const auto& right) { return key(left) < key(right); });
  transfers.erase(std::unique(transfers.begin(), transfers.end()), transfers.end());
}

template <int Dim>
Transfers<Dim> halo_received(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                             int depth) {
  Transfers<Dim> transfers;
  for (int side = 0; side < 2 * Dim; ++side) {
    const int a = side / 2;
    CellBox<Dim> layers = split.box(rank);
    layers.begin[a] = side % 2 == 0 ? layers.begin[a] - depth : layers.end[a];
    layers.end[a] = layers.begin[a] + depth;
    if (grid[a].wrap(layers.begin[a]) < 0) continue;
    for_each_cell(layers, [&](const Index<Dim>& cell) {
      transfers.push_back({split.owner(cell), rank, cell});
    });
  }
  return transfers;
}

template <int Dim>
Transfers<Dim> halo_transfers(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                              int depth) {
  Transfers<Dim> transfers = halo_received(grid, split, rank, depth);
  std::vector<int> neighbours;
  for (const Transfer<Dim>& transfer : transfers) {
    if (transfer.from != rank && std::ranges::count(neighbours, transfer.from) == 0) {
      neighbours.push_back(transfer.from);
    }
  }
  for (const int neighbour : neighbours) {
    for (const Transfer<Dim>& transfer : halo_received(grid, split, neighbour, depth)) {
      if (transfer.from == rank) transfers.push_back(transfer);
    }
  }
  return transfers;
}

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
Index<Dim> stencil_halo(const Walls<Dim>& walls, const Decomposition<Dim>& split, int rank) {
  const CellBox<Dim> box = split.box(rank);
  Index<Dim> halo{};
  for (const Transfer<Dim>& transfer : stencil_transfers(walls, split)) {
    for (int a = 0; a < Dim && transfer.to == rank; ++a) {
      halo[a] = std::max(halo[a], distance_outside(transfer.cell[a], box.begin[a], box.end[a]));
    }
  }
  return halo;
}

template void tidy_transfers(Transfers<2>&);
template Transfers<2> halo_received(const Grid<2>&, const Decomposition<2>&, int, int);
template Transfers<2> halo_transfers(const Grid<2>&, const Decomposition<2>&, int, int);
template std::vector<int> filling_ranks(const Walls<2>&, const Decomposition<2>&, std::size_t);
template std::vector<Transfers<2>> level_transfers(const Walls<2>&, const Decomposition<2>&);
template Transfers<2> stencil_transfers(const Walls<2>&, const Decomposition<2>&);
template Index<2> stencil_halo(const Walls<2>&, const Decomposition<2>&, int);
template void tidy_transfers(Transfers<3>&);
template Transfers<3> halo_received(const Grid<3>&, const Decomposition<3>&, int, int);
template Transfers<3> halo_transfers(const Grid<3>&, const Decomposition<3>&, int, int);
template std::vector<int> filling_ranks(const Walls<3>&, const Decomposition<3>&, std::size_t);
template std::vector<Transfers<3>> level_transfers(const Walls<3>&, const Decomposition<3>&);
template Transfers<3> stencil_transfers(const Walls<3>&, const Decomposition<3>&);
template Index<3> stencil_halo(const Walls<3>&, const Decomposition<3>&, int);

}  // namespace ghostcell
