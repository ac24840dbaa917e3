// Which values must travel between which ranks. These plans need no MPI, so they can also be
// counted for more ranks than are running.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/src/box/decomposition.hpp"

namespace ghostcell {

inline int distance_outside(int i, int begin, int end) {
  return std::max({0, begin - i, i - end + 1});
}

template <int Dim>
struct Transfer {
  int from = 0;
  int to = 0;
  Index<Dim> cell{};  ///< as the receiver stores it, so perhaps past a periodic side

  bool operator==(const Transfer&) const = default;
};

template <int Dim>
using Transfers = std::vector<Transfer<Dim>>;

/// Puts the transfers in the order in which both ends pack them, each once.
template <int Dim>
void tidy_transfers(Transfers<Dim>& transfers);

/// The index under which a rank that owns `begin` up to `end` keeps cell i of an axis.
int nearest_image(const Axis& axis, int i, int begin, int end);

/// What one rank receives to fill `depth` layers past its faces.
template <int Dim>
Transfers<Dim> halo_received(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                             int depth);

/// What it receives and sends for that.
template <int Dim>
Transfers<Dim> halo_transfers(const Grid<Dim>& grid, const Decomposition<Dim>& split, int rank,
                              int depth);

}  // namespace ghostcell
