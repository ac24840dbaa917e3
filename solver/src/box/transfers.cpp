#include "solver/src/box/transfers.hpp"

#include <tuple>

namespace ghostcell {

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

template void tidy_transfers(Transfers<2>&);
template Transfers<2> halo_received(const Grid<2>&, const Decomposition<2>&, int, int);
template Transfers<2> halo_transfers(const Grid<2>&, const Decomposition<2>&, int, int);
template void tidy_transfers(Transfers<3>&);
template Transfers<3> halo_received(const Grid<3>&, const Decomposition<3>&, int, int);
template Transfers<3> halo_transfers(const Grid<3>&, const Decomposition<3>&, int, int);

}  // namespace ghostcell
