// Each flow on all ranks against the same flow on one.
#include <doctest/doctest.h>

#include "ghostcell/solver/exchange_counts.hpp"
#include "solver/src/box/decomposition.hpp"
#include "tests/solver/flows.hpp"

using namespace ghostcell;
using namespace ghostcell::flows;

namespace {

template <int Dim>
void check_against_one_rank(Problem<Dim> problem, const Index<Dim>& split = {}) {
  const Communicator world(MPI_COMM_WORLD);
  Simulation<Dim> whole(problem);
  problem.ranks = split;
  problem.pressure.tolerance = 1e-12;
  Simulation<Dim> part(problem, world);
  Simulation<Dim> resumed(problem, world);
  take_steps(whole, 2);
  copy_state(whole, resumed);
  take_steps(whole, 2);
  take_steps(resumed, 2);
  take_steps(part, 4);
  CHECK(part.pressure_solver() == whole.pressure_solver());
  CHECK(largest_difference(part, whole) < 1e-8);
  CHECK(largest_difference(resumed, whole) < 1e-8);
  const std::vector<BodyLoad<Dim>> loads = part.loads();
  for (std::size_t body = 0; body < loads.size(); ++body) {
    CHECK(norm(loads[body].force - whole.loads()[body].force) < 1e-8);
    CHECK(norm(loads[body].friction_force - whole.loads()[body].friction_force) < 1e-8);
    CHECK(norm(loads[body].pressure_force - whole.loads()[body].pressure_force) < 1e-8);
  }
}

/// Borders along the last axis, and for four ranks along the one before it too.
template <int Dim>
Index<Dim> blocks() {
  const int size = Communicator(MPI_COMM_WORLD).size();
  Index<Dim> split;
  split.fill(1);
  split[Dim - 2] = size % 4 == 0 ? 2 : 1;
  split[Dim - 1] = size / split[Dim - 2];
  return split;
}

}  // namespace

TEST_CASE("bodies that move across the ranks' borders") {
  Problem<2> problem = past_a_ball<2>(0.08, 30);
  problem.pressure.tolerance = 1e-12;
  problem.scalar = {.diffusivity = 0.05};
  problem.obstacles[0] = {{make_box<2>({0.2, 0}, {0.8, 0.5}, 20)},
                          {},
                          {Condition::dirichlet, GivenNumber<2>::constant(1)}};
  Motion<2>& motion = problem.obstacles[0].motion.emplace();
  motion.displacement = [](double time) { return Vec<2>{1.5 * time, 0.5 * time}; };
  motion.rotation = [](double time) { return 90 * time; };
  SUBCASE("on a path") {}
  SUBCASE("with quadratic walls") { problem.method.scheme = Scheme::hgc_quadratic; }
  SUBCASE("free, and light") {
    motion.free = {false, true, true};
    motion.density = 0.5;
  }
  check_against_one_rank(problem);
  check_against_one_rank(problem, blocks<2>());
}

TEST_CASE("a sphere that moves among blocks") {
  Problem<3> problem = past_a_ball<3>(0.16, 30);
  problem.pressure.tolerance = 1e-12;
  problem.obstacles[0].motion.emplace().displacement = [](double time) {
    return Vec<3>{0.5 * time, 0.3 * time, -0.4 * time};
  };
  check_against_one_rank(problem, blocks<3>());
}

TEST_CASE("the caller's pending messages are left alone") {
  const Communicator world(MPI_COMM_WORLD);
  const double sent = 42 + world.rank();
  double received = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(&sent, 1, MPI_DOUBLE, (world.rank() + 1) % world.size(), 0, world.handle(), &request);
  check_against_one_rank(past_a_ball<2>(0.08, 40));
  const int before = (world.rank() + world.size() - 1) % world.size();
  MPI_Recv(&received, 1, MPI_DOUBLE, before, 0, world.handle(), MPI_STATUS_IGNORE);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  CHECK(received == 42 + before);
}

TEST_CASE("a cylinder, for each way of filling ghosts") {
  Problem<2> problem = past_a_ball<2>(0.08, 2);
  SUBCASE("hgc") {}
  SUBCASE("diffusion that reaches only the next rank") { problem.viscosity = 1e-4; }
  SUBCASE("extended stencils and a second layer") { problem.method = {Scheme::cgc_es, 0.3, 2}; }
  SUBCASE("image points") { problem.method.scheme = Scheme::image_point; }
  SUBCASE("quadratic walls") { problem.method.scheme = Scheme::hgc_quadratic; }
  SUBCASE("sweeps") { problem.ghost_fill = GhostFill::iterate; }
  SUBCASE("interpolated wall faces") { problem.wall_flux = WallFlux::interpolated; }
  SUBCASE("fourth order") {
    problem.order = 4;
    problem.method.scheme = Scheme::hgc_cubic;
  }
  SUBCASE("closed wall faces") { problem.wall_flux = WallFlux::closed; }
  check_against_one_rank(problem);
  check_against_one_rank(problem, blocks<2>());
}

TEST_CASE("a heated sphere with the dynamic model") {
  Problem<3> problem = past_a_ball<3>(0.2, 300);
  problem.scalar = {0.01, {0, 0, -1}};
  problem.obstacles[0].scalar = {Condition::dirichlet, GivenNumber<3>::constant(1)};
  problem.subgrid.kind = SubgridModel::Kind::dynamic;
  check_against_one_rank(problem);
  check_against_one_rank(problem, blocks<3>());
}

TEST_CASE("blocks of unequal size along each axis") {
  const int ranks = Communicator(MPI_COMM_WORLD).size();
  for (const int thickness : {4, 7, 8}) {
    for (int axis = 0; axis < 3; ++axis) {
      Problem<3> problem = taylor_green(9, 0.5);
      problem.grid.axes[axis] = uniform_axis(0, 2 * std::numbers::pi, thickness * ranks + 1, true);
      Index<3> split{1, 1, 1};
      split[axis] = ranks;
      check_against_one_rank(problem, split);
    }
  }
}

TEST_CASE("cycles inside a sphere") {
  Problem<3> problem;
  for (Axis& axis : problem.grid.axes) axis = uniform_axis(-1.2, 1.2, 16);
  problem.viscosity = 0.1;
  problem.obstacles.push_back(
      {{make_ball<3>({0.01, 0.02, 0.03}, 2), true}, steady<3>([](const Vec<3>& x) {
         return Vec<3>{-x[1], x[0], 0};
       })});
  SUBCASE("hgc") {}
  SUBCASE("quadratic walls") { problem.method.scheme = Scheme::hgc_quadratic; }
  CHECK(checked_walls(problem).cycles() > 0);
  check_against_one_rank(problem);
}

TEST_CASE("a thin plate and a body across periodic sides") {
  Problem<2> problem = periodic_box<2>(36, 0.5);
  problem.force = GivenVector<2>::constant({1, 0.4});
  problem.obstacles = {{{make_ball<2>({0.1, 0.2}, 2)}}, {{make_box<2>({3.1, 3.2}, {3, 0.08}, 25)}}};
  SUBCASE("hgc") {}
  SUBCASE("quadratic walls") { problem.method.scheme = Scheme::hgc_quadratic; }
  check_against_one_rank(problem);
  check_against_one_rank(problem, blocks<2>());
}

TEST_CASE("a periodic vortex with the dynamic model") {
  Problem<3> problem = taylor_green(16, 0.01);
  problem.subgrid.kind = SubgridModel::Kind::dynamic;
  check_against_one_rank(problem);
  check_against_one_rank(problem, blocks<3>());
}

TEST_CASE("the counted traffic is what a run sends") {
  const Communicator world(MPI_COMM_WORLD);
  Problem<2> problem = past_a_ball<2>(0.08, 40);
  const Walls<2> walls = checked_walls(problem);
  problem.ranks = decompose_into_blocks(walls.grid, world.size()).ranks;
  Simulation<2> simulation(problem, world);
  const FillTraffic before = simulation.fill_traffic();
  take_steps(simulation, 1);
  const FillTraffic after = simulation.fill_traffic();
  const Traffic counted = count_exchanges(walls, world.size()).levels;
  constexpr int fields_filled = 3 * (2 + 1 + 2 + 1);
  CHECK(world.sum(after.messages - before.messages) ==
        counted.messages * (after.fills - before.fills));
  CHECK(world.sum(after.bytes - before.bytes) == counted.bytes * fields_filled);
}
