#include <doctest/doctest.h>

#include "solver/src/walls/pressure/multigrid.hpp"
#include "tests/solver/pressure_cases.hpp"

namespace ghostcell::pressure_test {
namespace {

/// Every way to cut the grid for these ranks.
template <int Dim>
std::vector<Index<Dim>> all_splits(const Grid<Dim>& grid, int ranks) {
  CellBox<Dim> choices;
  for (int a = 0; a < Dim; ++a) {
    choices.begin[a] = 1;
    choices.end[a] = std::min(ranks, grid[a].cells() / 2) + 1;
  }
  std::vector<Index<Dim>> splits;
  for_each_cell(choices, [&](const Index<Dim>& split) {
    if (CellBox<Dim>{{}, split}.count() == ranks) splits.push_back(split);
  });
  return splits;
}

template <int Dim>
void check_ranks_agree(const PressureCase<Dim>& test, bool with_hypre) {
  INFO(test.name);
  const Communicator world(MPI_COMM_WORLD);
  const std::vector<double> alone = test.solved(Solver::direct);
  const std::vector<Index<Dim>> splits = all_splits(test.walls.grid, world.size());
  for (const Index<Dim>& split : splits)
    CHECK(relative_gap(test.solved(Solver::direct, world, split), alone) < 1e-11);
  CHECK(relative_gap(test.solved(Solver::krylov, world, splits.front()), alone) < 1e-9);
  // Pencils that only far more ranks would choose, some of which leave ranks without cells.
  const int layers = Dim == 3 ? test.walls.grid[Dim - 1].cells() : 1;
  for (int shares = 1; shares <= std::min(layers, world.size()); ++shares) {
    const int slabs = shares == 1 ? world.size() - 1 : world.size() / shares;
    const Index<2> pencils{std::min(slabs, test.walls.grid[0].cells()), shares};
    const Index<Dim>& split = splits[(splits.size() - 1) * shares / world.size()];
    CHECK(relative_gap(test.solved(Solver::direct, world, split, pencils), alone) < 1e-11);
    if (shares != 2) continue;
    CHECK(relative_gap(test.solved(Solver::krylov, world, split, pencils), alone) < 1e-9);
  }
  if (!with_hypre || !has_hypre()) return;
  const Index<Dim>& blocks = splits[splits.size() / 2];
  CHECK(relative_gap(test.solved(Solver::hypre, world, blocks), test.solved(Solver::hypre)) < 1e-8);
}

}  // namespace

TEST_CASE("pressure: any number of ranks finds the same phi") {
  for (const auto& test : plane_cases())
    check_ranks_agree(test, test.name == "three sealed regions");
  for (const auto& test : space_cases())
    check_ranks_agree(test, test.name == "ball in a periodic box");
}

TEST_CASE("pressure: ranks agree in a far field of huge cells") {
  const Axis wide = stretched_axis({-200, 200, -0.6, 0.6, 0.02, 1.12});
  check_ranks_agree<2>({"wide", {{wide, wide}}, {1}, {{make_ball<2>({0, 0}, 1)}}}, false);
}

TEST_CASE("pressure: planes that take several messages") {
  const Grid<3> grid{{graded_axis(16, 0), graded_axis(40, 0), graded_axis(30, 0)}};
  check_ranks_agree<3>({"ball", grid, {1}, {{make_ball<3>({0, 0, 0}, 0.3)}}}, false);
}

}  // namespace ghostcell::pressure_test
