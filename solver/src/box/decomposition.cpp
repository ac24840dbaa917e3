#include "solver/src/box/decomposition.hpp"

#include <limits>
#include <string>

namespace ghostcell {
namespace {

template <int Dim>
bool leaves_two_cells(const Decomposition<Dim>& split) {
  for (int a = 0; a < Dim; ++a) {
    if (split.ranks[a] < 1 || split.cells[a] < 2 * split.ranks[a]) return false;
  }
  return true;
}

}  // namespace

template <int Dim>
Decomposition<Dim> decompose_into_blocks(const Grid<Dim>& grid, int ranks) {
  std::vector<int> divisors;
  for (int d = 1; d <= ranks; ++d) {
    if (ranks % d == 0) divisors.push_back(d);
  }
  CellBox<Dim> choices;
  choices.end.fill(static_cast<int>(divisors.size()));
  Decomposition<Dim> best{grid.box().end};
  double least_surface = std::numeric_limits<double>::infinity();
  for_each_cell(choices, [&](const Index<Dim>& choice) {
    Decomposition<Dim> trial{best.cells};
    double product = 1;
    double surface = 0;
    for (int a = 0; a < Dim; ++a) {
      product *= trial.ranks[a] = divisors[choice[a]];
      surface += (trial.ranks[a] - 1.0) / trial.cells[a];
    }
    if (product != ranks || !leaves_two_cells(trial) || surface >= least_surface) return;
    best = trial;
    least_surface = surface;
  });
  if (best.size() == 0) {
    throw BadInput("the grid cannot be split among " + std::to_string(ranks) +
                   " ranks with two cells each along every axis; use fewer ranks");
  }
  return best;
}

template <int Dim>
Decomposition<Dim> decompose(const Grid<Dim>& grid, int ranks, const Index<Dim>& wanted) {
  Decomposition<Dim> split{grid.box().end, wanted};
  if (wanted == Index<Dim>{}) {
    if (ranks > 1 && grid[0].cells() < 8 * ranks) return decompose_into_blocks(grid, ranks);
    split.ranks.fill(1);
    split.ranks[0] = ranks;
  }
  if (split.size() != ranks || !leaves_two_cells(split)) {
    throw BadInput("the ranks per axis must multiply to the " + std::to_string(ranks) +
                   " that were started, and leave each rank two cells along every axis");
  }
  return split;
}

template Decomposition<2> decompose_into_blocks(const Grid<2>&, int);
template Decomposition<3> decompose_into_blocks(const Grid<3>&, int);
template Decomposition<2> decompose<2>(const Grid<2>&, int, const Index<2>&);
template Decomposition<3> decompose<3>(const Grid<3>&, int, const Index<3>&);

}  // namespace ghostcell
