#include <doctest/doctest.h>

#include "solver/src/walls/pressure/multigrid.hpp"
#include "tests/solver/pressure_cases.hpp"

namespace ghostcell::pressure_test {
namespace {

template <int Dim>
void check_ranks_agree(const PressureCase<Dim>& test, bool with_hypre) {
  INFO(test.name);
  const Communicator world(MPI_COMM_WORLD);
  const std::vector<double> alone = test.solved(Solver::direct);
  CHECK(relative_gap(test.solved(Solver::direct, world), alone) < 1e-11);
  CHECK(relative_gap(test.solved(Solver::krylov, world), alone) < 1e-9);
  if (!with_hypre || !has_hypre()) return;
  Index<Dim> blocks;
  blocks.fill(1);
  blocks[0] = world.size() == 4 ? 2 : 1;
  blocks[Dim - 1] = world.size() / blocks[0];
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
