#include <doctest/doctest.h>

#include <random>

#include "tests/solver/flows.hpp"

namespace {

using namespace ghostcell;

template <int Dim>
double net_inflow_after_steps(const Problem<Dim>& problem, int steps) {
  Simulation<Dim> simulation(problem);
  flows::take_steps(simulation, steps);
  for (const BodyLoad<Dim>& load : simulation.loads()) CHECK(std::abs(load.leak) < 1e-13);
  CHECK(simulation.audit().mass < 1e-8);
  double sum = 0;
  for (const double flux : simulation.side_volume_fluxes()) sum += flux;
  return sum;
}

/// Conduction from a round body, with its steps.
long conduction_steps(Condition condition, double& mean) {
  Problem<2> problem;
  for (Axis& axis : problem.grid.axes) axis = uniform_axis(-1, 1, 80);
  for (Side<2>& side : problem.sides) side.type = SideType::wall;
  problem.viscosity = 1;
  problem.scalar = {.diffusivity = 1};
  problem.obstacles = {{.body = {make_ball<2>({0.013, 0.007}, 0.8)},
                        .scalar = {condition, GivenNumber<2>::constant(1)}}};
  Simulation<2> simulation(problem);
  flows::run_until(simulation, 3);
  mean = simulation.fluid_means().scalar;
  return simulation.clock().steps;
}

}  // namespace

TEST_CASE("what flows in flows out, past any wall") {
  Problem<2> problem = flows::past_a_ball<2>(0.08, 40);
  Obstacle<2>& body = problem.obstacles[0];
  SUBCASE("a circle") {}
  SUBCASE("a plate that is thinner than a cell") {
    body.body.shape = make_box<2>({0, 0}, {1, 0.03}, 35);
  }
  SUBCASE("a bump on a side") { body.body.shape = make_ball<2>({0.1, -2.8}, 2); }
  SUBCASE("a belt of uneven speed") {
    body.velocity = flows::steady<2>([](const Vec<2>& x) {
      return std::exp(x[0]) * Vec<2>{0.026 - x[1], x[0] - 0.013};
    });
  }
  SUBCASE("a spinning circle that cuts a side") {
    body.body.shape = make_ball<2>(body.pivot = {0.1, -2.8}, 2);
    body.motion.emplace().rotation = [](double time) { return 40 * time; };
  }
  SUBCASE("a box that moves and turns") {
    body.body.shape = make_box<2>({0, 0}, {0.7, 0.4});
    body.motion.emplace().rotation = [](double time) { return 40 * time; };
    body.motion->displacement = [](double time) { return Vec<2>{0, 0.3 * time}; };
  }
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es, Scheme::hgc_quadratic}) {
    problem.method.scheme = scheme;
    CHECK(std::abs(net_inflow_after_steps(problem, 12)) < 1e-8);  // hypre's tolerance, if it moves
  }
}

TEST_CASE("a blowing sphere adds just its own flux") {
  Problem<3> problem = flows::past_a_ball<3>(0.1, 40);
  problem.obstacles[0].velocity = flows::steady<3>([](const Vec<3>& x) {
    return 0.2 * (x - Vec<3>{0.013, 0.026, 0.039});
  });
  CHECK(net_inflow_after_steps(problem, 3) ==
        doctest::Approx(-0.1 * std::numbers::pi).epsilon(1e-4));
}

TEST_CASE("very short steps are sound on long cells and in crevices") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> offset(-0.04, 0.04);
  for (int trial = 0; trial < 12; ++trial) {
    CAPTURE(trial);
    Problem<2> problem = flows::past_a_ball<2>(0.08, 100);
    problem.method.scheme = trial < 4 ? Scheme::hgc : Scheme::hgc_quadratic;
    const Vec<2> centre{offset(random), offset(random)};
    problem.obstacles[0].body.shape = make_ball(centre, 1);
    if (trial % 4 < 2) {
      problem.grid.axes[trial % 2] = stretched_axis({-3, 3, -0.7, 0.7, 0.008, 1.2});
    } else {
      problem.obstacles.push_back({{make_ball(centre + Vec<2>{0.1 * trial - 0.6, 0.6}, 0.5)}});
    }
    Simulation<2> simulation(problem);
    const double dt = simulation.stable_step(0.1);
    for (int step = 0; step < 80; ++step) simulation.advance(dt);
    CHECK(flows::largest(simulation,
                         [&](const Index<2>& cell) { return simulation.velocity(0)(cell); }) < 5);
  }
}

TEST_CASE("conduction from a flux wall takes the steps of a value wall, and keeps its heat") {
  double mean = 0;
  const long with_value = conduction_steps(Condition::dirichlet, mean);
  CHECK(conduction_steps(Condition::neumann, mean) == with_value);
  constexpr double pi = std::numbers::pi;
  CHECK(mean == doctest::Approx(3 * 0.8 * pi / (4 - 0.16 * pi)).epsilon(1e-3));
}
