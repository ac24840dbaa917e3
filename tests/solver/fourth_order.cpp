#include <doctest/doctest.h>

#include <random>

#include "tests/solver/flows.hpp"

namespace {

using namespace ghostcell;

template <int Dim>
Problem<Dim> of_fourth_order(Problem<Dim> problem) {
  problem.order = 4;
  problem.method.scheme = Scheme::hgc_cubic;
  return problem;
}

}  // namespace

TEST_CASE("order 4 keeps the energy of an inviscid flow, but for the Rhie-Chow term") {
  const auto loss = [](int cells) {
    Simulation<3> simulation(of_fourth_order(flows::taylor_green(cells, 0)));
    const double before = simulation.fluid_means().kinetic_energy;
    flows::run_until(simulation, 1, 0.2);
    return 1 - simulation.fluid_means().kinetic_energy / before;
  };
  const double coarse = loss(16);
  const double fine = loss(32);
  CHECK(fine > 0);
  CHECK(fine < coarse / 8);
}

TEST_CASE("order 4 gives a channel's parabola and its flux exactly, at long steps too") {
  Problem<2> problem;
  problem.grid.axes = {uniform_axis(0, 1, 6, true),
                       stretched_axis({0, 1, 0.4, 0.6, 0.05, 1.1, true})};
  problem.sides[0].type = problem.sides[1].type = SideType::periodic;
  problem.sides[2].type = problem.sides[3].type = SideType::wall;
  problem.viscosity = 1;
  problem.force = GivenVector<2>::constant({12, 0});
  Simulation<2> simulation(of_fourth_order(problem));
  for (int step = 0; step < 400; ++step) simulation.advance(0.1);
  CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
          const double y = problem.grid.centre(cell)[1];
          return simulation.velocity(0)(cell) - 6 * y * (1 - y);
        }) < 1e-10);
  CHECK(simulation.side_volume_fluxes()[0] == doctest::Approx(1).epsilon(1e-10));
}

TEST_CASE("order 4 keeps a fluid at rest under gravity, round a body and at any side") {
  Problem<2> problem = of_fourth_order(flows::past_a_ball<2>(0.1, 20));
  problem.sides[0] = {SideType::wall};
  problem.force = GivenVector<2>::constant({0.4, -1});
  problem.obstacles.push_back({{make_box<2>({0, 0.65}, {1, 0.04}, 3)}});
  Simulation<2> simulation(problem);
  flows::take_steps(simulation, 20);
  CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
          return std::hypot(simulation.velocity(0)(cell), simulation.velocity(1)(cell));
        }) < 1e-8);
}

TEST_CASE("noise dies away among random walls, at any length of step and either order") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(0, 1);
  for (int trial = 0; trial < 24; ++trial) {
    CAPTURE(trial);
    Problem<2> problem;
    for (Axis& axis : problem.grid.axes) axis = uniform_axis(0, 1, 20);
    for (Side<2>& side : problem.sides)
      side.type = trial % 5 == 0 ? SideType::slip : SideType::wall;
    problem.obstacles = {
        {{make_box<2>({any(random), any(random)}, {0.4, 0.25}, 180 * any(random))}}};
    problem.viscosity = 1;
    problem.initial_velocity = flows::steady<2>([&](const Vec<2>&) {
      return 1e-6 * Vec<2>{any(random) - 0.5, any(random) - 0.5};
    });
    Simulation<2> simulation(trial % 2 == 0 ? of_fourth_order(problem) : problem);
    const double before = simulation.fluid_means().kinetic_energy;
    const double diffusion_number = std::array{0.01, 5.0, 100.0}[trial % 3];
    for (int step = 0; step < 120; ++step) simulation.advance(diffusion_number / 400);
    CHECK(simulation.fluid_means().kinetic_energy < before);
  }
}

TEST_CASE("order 4 resumes exactly, with a heated body that moves") {
  Problem<2> problem = of_fourth_order(flows::past_a_ball<2>(0.1, 40));
  problem.scalar = {.diffusivity = 0.03, .gravity = {0, -0.3}};
  problem.obstacles[0].scalar = {Condition::dirichlet, GivenNumber<2>::constant(1)};
  problem.obstacles[0].motion.emplace().displacement = [](double time) {
    return Vec<2>{0, 0.2 * time};
  };
  Simulation<2> whole(problem);
  Simulation<2> resumed(problem);
  flows::run_until(whole, 0.5, 1);
  flows::copy_state(whole, resumed);
  flows::run_until(whole, 1, 1);
  flows::run_until(resumed, 1, 1);
  CHECK(flows::largest_difference(resumed, whole) < 1e-7);
}

TEST_CASE("order 4 refuses the interpolated wall flux") {
  Problem<2> problem = of_fourth_order(flows::past_a_ball<2>(0.2, 40));
  problem.wall_flux = WallFlux::interpolated;
  CHECK_THROWS_WITH_AS(checked_walls(problem), doctest::Contains("conservative"), BadInput);
}
