// What a flow must keep, and loads that must not depend on where or how a case is set up.
#include <doctest/doctest.h>

#include <random>

#include "tests/solver/flows.hpp"

using namespace ghostcell;
using doctest::Approx;

namespace {

constexpr double half_turn = std::numbers::pi;

/// The box [-1, 1]^Dim with walls all round.
template <int Dim>
Problem<Dim> tank(int cells, double viscosity) {
  Problem<Dim> problem;
  for (Axis& axis : problem.grid.axes) axis = uniform_axis(-1, 1, cells);
  for (Side<Dim>& side : problem.sides) side.type = SideType::wall;
  problem.viscosity = viscosity;
  return problem;
}

/// A round vessel with a spinning rod off its middle, and a lid's worth of flow.
Problem<2> stirred_vessel(double diffusivity) {
  Problem<2> problem = tank<2>(40, 0.01);
  const Vec<2> rod{0.31, 0.12};
  problem.obstacles.push_back({{make_ball<2>({0.01, -0.02}, 1.8), true}});
  problem.obstacles.push_back({{make_ball<2>(rod, 0.6)}, flows::steady<2>([=](const Vec<2>& x) {
                                 return Vec<2>{rod[1] - x[1], x[0] - rod[0]} / 0.3;
                               })});
  problem.scalar = {.diffusivity = diffusivity};
  problem.scalar->initial = {[](const Vec<2>& x, double) { return std::tanh(3 * x[0]); }};
  return problem;
}

}  // namespace

TEST_CASE("every cell of a sealed region is free of divergence, and a uniform scalar stays so") {
  using Solver = PressureOptions::Solver;
  for (const Solver solver : {Solver::direct, Solver::krylov}) {
    for (const WallFlux flux : {WallFlux::interpolated, WallFlux::closed}) {
      Problem<2> problem = tank<2>(32, 0.02);
      problem.sides[3].velocity = GivenVector<2>::constant({1, 0});
      problem.obstacles.push_back({{make_ball<2>({0.03, 0.3}, 0.7)}});
      problem.obstacles.push_back({{make_box<2>({0, -0.5}, {3, 0.2}, 4)}});  // seals off a pocket
      problem.sides[2].velocity = GivenVector<2>::constant({-1, 0});
      problem.scalar = {.diffusivity = 0.03, .initial = GivenNumber<2>::constant(300)};
      problem.wall_flux = flux;
      problem.pressure = {solver, 1e-12};
      Simulation<2> simulation(problem);
      flows::take_steps(simulation, 40);
      CHECK(simulation.audit().mass < 1e-10);
      CHECK(simulation.fluid_means().scalar_min == Approx(300).epsilon(1e-11));
      CHECK(simulation.fluid_means().scalar_max == Approx(300).epsilon(1e-11));
    }
  }
}

TEST_CASE("given fluxes that miss their balance a little leave no divergence") {
  Problem<2> problem = tank<2>(16, 0.1);
  problem.sides[0] = {SideType::inflow, GivenVector<2>::constant({1, 0})};
  problem.sides[1] = {SideType::inflow, GivenVector<2>::constant({1.002, 0})};
  Simulation<2> simulation(problem);
  flows::take_steps(simulation, 5);
  CHECK(simulation.audit().mass < 1e-12);
  CHECK(simulation.side_volume_fluxes()[0] == Approx(2.002).epsilon(1e-5));
}

TEST_CASE("a stirred vessel keeps its dye, and gains just what a flux wall gives") {
  for (const double diffusivity : {1e-4, 0.01, 2.0}) {
    for (const double flux : {0.0, 0.3 * diffusivity}) {
      Problem<2> problem = stirred_vessel(diffusivity);
      problem.obstacles[1].scalar.given = {[=](const Vec<2>&, double t) { return flux * t; }};
      Simulation<2> simulation(problem);
      const FluidMeans<2> before = simulation.fluid_means();
      flows::run_until(simulation, 2);
      const double gain = (simulation.fluid_means().scalar - before.scalar) * before.volume;
      CHECK(std::abs(gain - 2 * flux * simulation.loads()[1].area) < 1e-11);
      CHECK(before.volume == Approx(half_turn * (0.81 - 0.09)).epsilon(0.003));
    }
  }
}

TEST_CASE_TEMPLATE("insulated walls keep a scalar within its bounds at the default step", Size,
                   std::integral_constant<int, 2>, std::integral_constant<int, 3>) {
  constexpr int dim = Size::value;
  std::mt19937 engine(5);
  std::uniform_real_distribution<double> random(-1, 1);
  for (int scene = 0; scene < 6; ++scene) {
    Problem<dim> problem = tank<dim>(dim == 2 ? 36 : 16, 0.1);
    Vec<dim> centre;
    for (double& coordinate : centre) coordinate = 0.1 * random(engine);
    Vec<dim> size;
    for (double& side : size) side = 0.7 + 0.2 * random(engine);
    const bool inside = scene % 3 == 1;
    problem.obstacles.push_back({{scene % 3 == 2 ? make_box<dim>(centre, size, 45 * random(engine))
                                                 : make_ball<dim>(centre, size[0] + inside),
                                  inside}});
    problem.method.scheme = scene % 2 == 0 ? Scheme::hgc : Scheme::cgc_es;
    problem.scalar = {.diffusivity = std::pow(10, 0.3 + 1.5 * random(engine))};
    problem.scalar->initial = {
        [](const Vec<dim>& x, double) { return std::sin(40 * norm(x) + x[0]); }};
    Simulation<dim> simulation(problem);
    flows::take_steps(simulation, dim == 2 ? 400 : 200);
    const FluidMeans<dim> means = simulation.fluid_means();
    INFO("scene ", scene, " diffusivity ", problem.scalar->diffusivity);
    CHECK(means.scalar_max - means.scalar_min < 0.5);
  }
}

TEST_CASE("a steady drag does not depend on the step") {
  for (const double reynolds : {40.0, 0.5}) {
    const auto drag = [&](double courant) {
      Simulation<2> simulation(flows::past_a_ball<2>(0.125, reynolds));
      flows::run_until(simulation, 80);
      flows::run_until(simulation, 120, courant);
      CHECK(*simulation.audit().momentum < 1e-6);
      return simulation.loads()[0].force[0];
    };
    CHECK(drag(0.2) == Approx(drag(1.7)).epsilon(1e-6));
  }
}

TEST_CASE("a body bears a mean pressure gradient's whole push, wherever it lies in the period") {
  for (const double x : {3.1, 1.6, 0.4, 0.0}) {
    Problem<2> problem = flows::periodic_box<2>(24, 4);
    problem.mean_pressure_gradient = {-1, 0.5};
    problem.obstacles.push_back({{make_ball<2>({x, 1.55}, 3)}, {}, {}, {x, 1.55}});
    Simulation<2> simulation(problem);
    flows::run_until(simulation, 70);
    const BodyLoad<2> load = simulation.loads()[0];
    const Vec<2> push = 4 * half_turn * half_turn * Vec<2>{1, -0.5};
    CHECK(norm(load.force - push) < 1e-4 * norm(push));
    CHECK(norm(load.pressure_force + load.friction_force - push) < 0.1 * norm(push));
    CHECK(std::abs(load.torque[2]) < 0.01 * norm(push));
    CHECK(*simulation.audit().momentum < 1e-6);
  }
}

TEST_CASE("a channel's walls bear the mean pressure gradient on all the fluid between them") {
  Problem<2> problem = tank<2>(20, 1);
  problem.grid.axes[0] = uniform_axis(0, 0.4, 4, true);
  problem.sides[0].type = problem.sides[1].type = SideType::periodic;
  problem.mean_pressure_gradient = {-3, 0};
  problem.obstacles.push_back({{make_box<2>({0.2, 0.02}, {1, 1.63}), true}});
  Simulation<2> simulation(problem);
  flows::run_until(simulation, 12);
  CHECK(simulation.loads()[0].force[0] == Approx(3 * 0.4 * 1.63).epsilon(1e-6));
  CHECK(*simulation.audit().momentum < 1e-6);
}

TEST_CASE("the force on a block on the floor does not change with the pressure's level") {
  const auto force = [](double level) {
    Problem<2> problem = tank<2>(24, 0.05);
    problem.sides[3].velocity = GivenVector<2>::constant({1, 0});
    problem.obstacles.push_back({{make_box<2>({0.1, -1}, {0.7, 1})}});
    problem.initial_pressure = GivenNumber<2>::constant(level);
    Simulation<2> simulation(problem);
    flows::take_steps(simulation, 20);
    return simulation.loads()[0];
  };
  CHECK(norm(force(100).force - force(0).force) < 1e-9);
  CHECK(norm(force(100).pressure_force - force(0).pressure_force) < 1e-9);
  CHECK(norm(force(100).surface_torque - force(0).surface_torque) < 1e-9);
}

TEST_CASE("a fluid stays at rest under gravity where a slope meets the sides") {
  Problem<2> problem = tank<2>(30, 0.01);
  problem.force = GivenVector<2>::constant({0, -10});
  problem.obstacles.push_back({{make_box<2>({1, -1}, {1.6, 1.6}, 30)}});
  Simulation<2> simulation(problem);
  flows::take_steps(simulation, 10);
  CHECK(simulation.fluid_means().kinetic_energy < 1e-20);
}

TEST_CASE("a heated disc's mean and wall flux are of second order") {
  for (const int cells : {24, 48}) {
    Problem<2> problem = tank<2>(cells, 1);
    problem.obstacles.push_back(
        {{make_ball<2>({0.01, 0.02}, 1.7), true}, {}, {Condition::dirichlet}});
    problem.scalar = {.diffusivity = 1, .source = GivenNumber<2>::constant(8)};
    Simulation<2> simulation(problem);
    flows::run_until(simulation, 8);
    const double limit = 4 * std::pow(2.0 / cells / 1.7, 2);
    CHECK(simulation.fluid_means().scalar == Approx(0.85 * 0.85).epsilon(limit));
    CHECK(simulation.loads()[0].scalar_flux == Approx(-8 * half_turn * 0.85 * 0.85).epsilon(limit));
    CHECK(*simulation.audit().scalar < 1e-4);
  }
}

TEST_CASE_TEMPLATE("a uniform buoyancy only adds a hydrostatic pressure at outflows", Size,
                   std::integral_constant<int, 2>, std::integral_constant<int, 3>) {
  constexpr int dim = Size::value;
  for (const SideType top : {SideType::slip, SideType::outflow}) {
    Problem<dim> problem = flows::past_a_ball<dim>(0.4, 50);
    problem.obstacles = {};
    problem.sides[3].type = top;
    problem.scalar = {.diffusivity = 0.02, .initial = GivenNumber<dim>::constant(1)};
    for (int a = 0; a < dim; ++a) problem.scalar->gravity[a] = -1.0 - a;
    Simulation<dim> simulation(problem);
    flows::take_steps(simulation, 20);
    CHECK(flows::largest(simulation, [&](const Index<dim>& cell) {
            return std::abs(simulation.velocity(0)(cell) - 1) +
                   std::abs(simulation.velocity(1)(cell));
          }) < 1e-10);
  }
}

TEST_CASE("a slot, a round jet and a pipe's plug flow pass their true flux") {
  for (const double width : {0.03, 0.1, 0.37, 0.0625, 0.3125}) {
    Problem<2> problem = tank<2>(16, 0.1);
    problem.sides[0] = {
        SideType::inflow, flows::steady<2>([=](const Vec<2>& x) {
          return Vec<2>{std::abs(x[1] - (width > 0.05 ? 0.25 : 0.21)) < width / 2 ? 1 : 0, 0};
        })};
    problem.sides[1].type = SideType::outflow;
    CHECK(Simulation<2>(problem).side_volume_fluxes()[0] == Approx(width).epsilon(1e-6));
  }
  Problem<3> problem = tank<3>(16, 0.1);
  problem.sides[0] = {SideType::inflow, flows::steady<3>([](const Vec<3>& x) {
                        return Vec<3>{std::hypot(x[1], x[2]) < 0.3 ? 1 : 0, 0, 0};
                      })};
  problem.sides[1].type = SideType::outflow;
  CHECK(Simulation<3>(problem).side_volume_fluxes()[0] / 0.09 == Approx(half_turn).epsilon(1e-3));

  problem.sides[0].type = problem.sides[1].type = SideType::wall;
  problem.sides[0].velocity = {};
  problem.sides[4] = {SideType::inflow, GivenVector<3>::constant({0, 0, 1})};
  problem.sides[5].type = SideType::outflow;
  problem.obstacles.push_back({{make_extrusion(make_ball<2>({0.01, 0.02}, 1.8)), true}});
  CHECK(Simulation<3>(problem).side_volume_fluxes()[4] / 0.81 == Approx(half_turn).epsilon(0.005));
}

TEST_CASE("the default step follows a force that depends on time") {
  const auto mean_velocity = [](const std::function<double(double)>& force, double end) {
    Problem<2> problem = flows::periodic_box<2>(8, 0.01);
    problem.force = {[=](const Vec<2>&, double t) { return Vec<2>{force(t), 0}; }};
    Simulation<2> simulation(problem);
    flows::run_until(simulation, end);
    CHECK(simulation.clock().steps < 4000);
    CHECK(*simulation.audit().momentum < 0.01);
    return simulation.fluid_means().velocity[0];
  };
  for (const double period : {0.013, 0.25, 1.0, 7.0}) {
    const double rate = 2 * half_turn / period;
    CHECK(mean_velocity([=](double t) { return rate * std::cos(rate * t); }, 20.2 * period) ==
          Approx(std::sin(0.4 * half_turn)).epsilon(1e-3));
  }
  const auto pulse = [](double t) { return std::exp(-std::pow((t - 3) / 0.02, 2)) / 0.02; };
  CHECK(mean_velocity(pulse, 6) == Approx(std::sqrt(half_turn)).epsilon(1e-3));
  CHECK(mean_velocity([](double t) { return t > 2.3 && t < 3.3 ? 1 : 0; }, 6) ==
        Approx(1).epsilon(0.02));
}
