// Ways of computing that must not change the answer, and the step's other promises.
#include <doctest/doctest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <cstdlib>
#include <new>

#include "tests/solver/flows.hpp"

using namespace ghostcell;
using namespace ghostcell::flows;

namespace {

std::atomic<long> allocations = 0;

template <int Dim>
Problem<Dim> with_everything(double spacing) {
  Problem<Dim> problem = past_a_ball<Dim>(spacing, 200);
  problem.scalar = {0.01, -0.3 * Vec<Dim>::unit(1)};
  problem.obstacles[0].scalar = {Condition::dirichlet, GivenNumber<Dim>::constant(1)};
  problem.obstacles[0].velocity = {
      [](const Vec<Dim>& x, double t) { return std::sin(t) * x[0] * Vec<Dim>::unit(1); }};
  problem.subgrid.kind = SubgridModel::Kind::dynamic;
  return problem;
}

template <int Dim>
Simulation<Dim> after_steps(const Problem<Dim>& problem, int steps, int threads = 1) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, threads);
  return tbb::task_arena(threads).execute([&] {
    Simulation<Dim> simulation(problem);
    take_steps(simulation, steps);
    return simulation;
  });
}

}  // namespace

// Both forms, because a sanitizer brings its own of any that is left, and they share one delete.
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  ++allocations;
  return std::malloc(bytes);
}
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  if (void* memory = operator new(bytes, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

TEST_CASE("the number of threads changes no bit") {
  const Problem<2> flat = with_everything<2>(0.015);
  CHECK(largest_difference(after_steps(flat, 4, 3), after_steps(flat, 4)) == 0);
  const Problem<3> solid = with_everything<3>(0.15);
  CHECK(largest_difference(after_steps(solid, 3, 3), after_steps(solid, 3)) == 0);
  const Problem<3> plain = past_a_ball<3>(0.15, 50);  // whose planes take both their solves at once
  CHECK(largest_difference(after_steps(plain, 3, 3), after_steps(plain, 3)) == 0);
}

TEST_CASE("a step allocates nothing") {
  Problem<3> problem = with_everything<3>(0.2);
  SUBCASE("by levels") {}
  SUBCASE("by image points") { problem.method.scheme = Scheme::image_point; }
  Simulation<3> simulation = after_steps(problem, 1);
  const long before = allocations;
  take_steps(simulation, 2);
  simulation.loads();
  CHECK(allocations == before);
}

TEST_CASE_TEMPLATE("a flow goes on unchanged when its walls are rebuilt", Size,
                   std::integral_constant<int, 2>, std::integral_constant<int, 3>) {
  constexpr int dim = Size::value;
  for (const bool sealed : {false, true}) {
    Problem<dim> problem = flows::past_a_ball<dim>(dim == 2 ? 0.1 : 0.2, 60);
    if (sealed) problem.sides[1] = problem.sides[0];
    problem.obstacles[0].velocity = {[](const Vec<dim>& x, double time) {
      return time * (x[1] * Vec<dim>::unit(0) - x[0] * Vec<dim>::unit(1));
    }};
    problem.scalar = {.diffusivity = 0.02, .gravity = -Vec<dim>::unit(1)};
    problem.obstacles[0].scalar.given = GivenNumber<dim>::constant(0.1);
    problem.subgrid.kind = SubgridModel::Kind::dynamic;
    problem.initial_pressure = GivenNumber<dim>::constant(3);
    Simulation<dim> unbroken(problem);
    Simulation<dim> rebuilt(problem);
    flows::take_steps(unbroken, 8);
    flows::take_steps(rebuilt, 4);
    rebuilt.rebuild_walls();
    flows::take_steps(rebuilt, 4);
    CHECK(flows::largest_difference(rebuilt, unbroken) == 0);
    CHECK(rebuilt.loads()[0].force == unbroken.loads()[0].force);
  }
}

TEST_CASE("a resumed flow goes on exactly") {
  const Problem<2> problem = with_everything<2>(0.1);
  Simulation<2> first = after_steps(problem, 10);
  Simulation<2> second(problem);
  copy_state(first, second);
  take_steps(first, 10);
  take_steps(second, 10);
  CHECK(largest_difference(first, second) < 1e-12);
  CHECK(norm(first.loads()[0].force - second.loads()[0].force) < 1e-12);
}

TEST_CASE("sweeping the ghosts gives what the levels give") {
  Problem<2> problem = past_a_ball<2>(0.08, 40);
  const Simulation<2> by_levels = after_steps(problem, 10);
  problem.ghost_fill = GhostFill::iterate;
  CHECK(largest_difference(after_steps(problem, 10), by_levels) < 1e-9);
}

TEST_CASE("an extruded circle has the forces of the circle") {
  const Problem<2> flat = past_a_ball<2>(0.08, 40);
  Problem<3> deep = past_a_ball<3>(0.08, 40);
  deep.obstacles[0].body.shape = make_extrusion(flat.obstacles[0].body.shape);
  bool periodic = false;
  SUBCASE("between slip sides") {}
  SUBCASE("between periodic sides") { periodic = true; }
  deep.grid.axes[2] = uniform_axis(0, 0.5, 4, periodic);
  if (periodic) deep.sides[4].type = deep.sides[5].type = SideType::periodic;
  const BodyLoad<2> expected = after_steps(flat, 15).loads()[0];
  const BodyLoad<3> load = after_steps(deep, 15).loads()[0];
  for (int a = 0; a < 2; ++a) {
    CHECK(std::abs(load.force[a] / 0.5 - expected.force[a]) < 1e-9);
    CHECK(std::abs(load.friction_force[a] / 0.5 - expected.friction_force[a]) < 1e-9);
  }
}

TEST_CASE("the flow is the same along either axis and in either direction") {
  const Problem<2> along_x = past_a_ball<2>(0.08, 40);
  Problem<2> down = along_x;
  std::vector<double> nodes;
  for (const double x : along_x.grid[0].nodes()) nodes.insert(nodes.begin(), -x);
  down.grid.axes = {along_x.grid[1], Axis(nodes)};
  down.sides = {{{}, {}, along_x.sides[1], {SideType::inflow, GivenVector<2>::constant({0, -1})}}};
  down.obstacles[0].body.shape = make_ball<2>({0.026, -0.013}, 1);
  const Vec<2> expected = after_steps(along_x, 20).loads()[0].force;
  const Vec<2> force = after_steps(down, 20).loads()[0].force;
  // Next to a wall the ADI factors do not commute, so their order shows while the flow changes.
  CHECK(norm(Vec<2>{-force[1], force[0]} - expected) < 1e-4);
}

TEST_CASE("the last steps land on the end without a short one") {
  double time = 0;
  while (const double dt = step_towards(10, time, 0.073)) {
    CHECK((dt <= 0.073 && dt > 0.071));
    time += dt;
  }
  CHECK(std::abs(time - 10) < 1e-12);
}
