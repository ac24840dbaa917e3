// The whole solver against flows whose answer is known.
#include <doctest/doctest.h>

#include "tests/solver/flows.hpp"

using namespace ghostcell;
using namespace ghostcell::flows;
using doctest::Approx;
using std::numbers::pi;

TEST_CASE("a drifting Taylor-Green vortex converges at second order") {
  const auto exact = [](const Vec<2>& x, double t) {
    const double along = x[0] - t;
    return Vec<2>{1, 0} + std::exp(-0.2 * t) * Vec<2>{std::sin(along) * std::cos(x[1]),
                                                      -std::cos(along) * std::sin(x[1])};
  };
  const auto error = [&](int cells) {
    Problem<2> problem = periodic_box<2>(cells, 0.1);
    problem.initial_velocity = {exact};
    Simulation<2> simulation(problem);
    run_until(simulation, 1, 1);
    return largest(simulation, [&](const Index<2>& cell) {
      return simulation.velocity(1)(cell) - exact(problem.grid.centre(cell), 1)[1];
    });
  };
  CHECK(error(54) < 3e-3);
  CHECK(error(27) / error(54) > 3.6);
}

TEST_CASE("a force drives a parabola between walls along any axis") {
  for (int across = 0; across < 3; ++across) {
    const int along = (across + 1) % 3;
    Problem<3> problem = periodic_box<3>(4, 1);
    problem.grid.axes[across] = stretched_axis({0, 1, 0.3, 0.7, 0.025, 1.05});
    problem.sides[2 * across].type = problem.sides[2 * across + 1].type = SideType::wall;
    problem.force = GivenVector<3>::constant(8 * Vec<3>::unit(along));
    Simulation<3> simulation(problem);
    for (int step = 0; step < 150; ++step) simulation.advance(0.01);
    CHECK(largest(simulation, [&](const Index<3>& cell) {
            const double y = problem.grid.centre(cell)[across];
            return simulation.velocity(along)(cell) - 4 * y * (1 - y);
          }) < 3e-3);
  }
}

TEST_CASE("a body in a periodic box bears the whole force on the fluid") {
  Problem<2> problem = periodic_box<2>(40, 2);
  problem.obstacles.push_back({{make_ball<2>({0.4, 3}, 3)}});  // across the periodic side
  problem.obstacles[0].pivot = {0.4, 3};
  problem.force = GivenVector<2>::constant({0.3, 0.1});
  Simulation<2> simulation(problem);
  for (int step = 0; step < 500; ++step) simulation.advance(0.05);
  const double fluid_area = 4 * pi * pi - pi * 2.25;
  const BodyLoad<2> load = simulation.loads()[0];
  CHECK(load.force[0] == Approx(0.3 * fluid_area).epsilon(0.003));
  CHECK(load.force[1] == Approx(0.1 * fluid_area).epsilon(0.003));
  CHECK(load.pressure_force[0] + load.friction_force[0] == Approx(0.3 * fluid_area).epsilon(0.1));
  CHECK(std::abs(load.torque[2]) < 0.01 * 1.5 * norm(load.force));
  CHECK(load.area == Approx(3 * pi).epsilon(0.01));
}

TEST_CASE("a fluid under gravity stays at rest round a body, and lifts it") {
  Problem<2> problem = past_a_ball<2>(0.05, 50);
  for (Side<2>& side : problem.sides) side = {SideType::wall};
  SUBCASE("by a force") { problem.force = GivenVector<2>::constant({0, -2}); }
  SUBCASE("by its density") {
    problem.scalar = {0.02, {0, -2}, {}, {}, GivenNumber<2>::constant(1)};
  }
  Simulation<2> simulation(problem);
  take_steps(simulation, 20);
  CHECK(largest(simulation, [&](const Index<2>& cell) { return simulation.velocity(1)(cell); }) <
        1e-10);
  CHECK(simulation.loads()[0].force[1] == Approx(2 * pi / 4).epsilon(0.01));
  CHECK(simulation.loads()[0].pressure_force[1] == Approx(2 * pi / 4).epsilon(0.01));
}

TEST_CASE("an accelerating stream that carries a body's wall pushes it by the displaced mass") {
  Problem<2> problem = past_a_ball<2>(0.05, 50);
  const GivenVector<2> stream{[](const Vec<2>&, double t) { return Vec<2>{3 * t, 0}; }};
  problem.sides[0].velocity = problem.obstacles[0].velocity = stream;
  problem.sides[1].sponge = 0;
  Simulation<2> simulation(problem);
  for (int step = 0; step < 40; ++step) simulation.advance(0.005);
  // Pressure gives + 3 pi / 4. No net momentum crosses the wall.
  CHECK(simulation.loads()[0].force[0] == Approx(3 * pi / 4).epsilon(0.02));
}

TEST_CASE("heat is conducted between circles as the logarithm says") {
  Problem<2> problem;
  problem.grid.axes = {uniform_axis(-2.2, 2.2, 56), uniform_axis(-2.2, 2.2, 56)};
  problem.viscosity = 1;
  problem.scalar = {.diffusivity = 0.5};
  const double heat = 2 * pi * 0.5 / std::log(2);
  problem.obstacles = {{{make_ball<2>({}, 2)}}, {{make_ball<2>({}, 4), true}}};
  problem.obstacles[1].scalar = {Condition::dirichlet, GivenNumber<2>::constant(300)};
  double tolerance = 0.003;
  SUBCASE("from a value") {
    problem.obstacles[0].scalar = {Condition::dirichlet, GivenNumber<2>::constant(301)};
  }
  SUBCASE("from a flux") {
    problem.obstacles[0].scalar = {Condition::neumann, GivenNumber<2>::constant(heat / 2 / pi)};
    tolerance = 0.04;
  }
  problem.scalar->initial = GivenNumber<2>::constant(300);
  Simulation<2> simulation(problem);
  for (int step = 0; step < 250; ++step) simulation.advance(0.04);
  CHECK(simulation.loads()[0].scalar_flux == Approx(heat).epsilon(tolerance));
  CHECK(simulation.loads()[1].scalar_flux == Approx(-heat).epsilon(tolerance));
  const double on_wall = simulation.sample(make_probe<2>(simulation.walls(), {0.6, 0.8})).scalar;
  CHECK(on_wall - 300 == Approx(1).epsilon(tolerance));
}

TEST_CASE("Smagorinsky's viscosity is (C delta)^2 |S|, and the dynamic one vanishes in a shear") {
  Problem<3> problem = periodic_box<3>(16, 0.01);
  problem.initial_velocity = steady<3>([](const Vec<3>& x) {
    return Vec<3>{std::sin(x[1]), 0, 0};
  });
  problem.subgrid.kind = SubgridModel::Kind::smagorinsky;
  const Simulation<3> fixed(problem);
  const double h = 2 * pi / 16;
  CHECK(largest(fixed, [&](const Index<3>& cell) {
          const double shear = std::cos(problem.grid.centre(cell)[1]) * std::sin(h) / h;
          return fixed.eddy_viscosity()(cell) - 0.17 * 0.17 * h * h * std::abs(shear);
        }) < 1e-14);
  problem.subgrid.kind = SubgridModel::Kind::dynamic;
  Simulation<3> dynamic(problem);
  take_steps(dynamic, 3);
  CHECK(largest(dynamic, [&](const Index<3>& cell) { return dynamic.eddy_viscosity()(cell); }) <
        1e-14);
}

TEST_CASE("in a uniform strain the dynamic viscosity is that of Germano's identity") {
  // For u = (x, y, -2 z) the filter gives L = h^2 diag(1, 1, 4) / 2. The models at the two widths
  // differ by -2 (6 - 1) nu_t S, and the least squares of the two is nu_t = h^2 / 20.
  Problem<3> problem;
  problem.viscosity = 0.01;
  problem.subgrid.kind = SubgridModel::Kind::dynamic;
  problem.initial_velocity = steady<3>([](const Vec<3>& x) {
    return Vec<3>{x[0], x[1], -2 * x[2]};
  });
  for (Axis& axis : problem.grid.axes) axis = uniform_axis(-1, 1, 16);
  for (Side<3>& side : problem.sides) side = {SideType::inflow, problem.initial_velocity};
  const double h = 2.0 / 16;
  CHECK(Simulation<3>(problem).eddy_viscosity()({7, 8, 9}) / (h * h) == Approx(1.0 / 20));
}

TEST_CASE("the subgrid stress drains energy at the rate nu_t |S|^2") {
  for (const auto kind : {SubgridModel::Kind::smagorinsky, SubgridModel::Kind::dynamic}) {
    Problem<3> problem = taylor_green(24, 0);
    problem.subgrid = {SubgridModel::Kind::smagorinsky, 0};  // the same numerics, with no stress
    Simulation<3> plain(problem);
    run_until(plain, 1.5, 1);
    problem.subgrid = {kind};
    Simulation<3> modelled(problem);
    copy_state(plain, modelled);
    double drain = 0;
    for_each_cell(plain.owned(), [&](const Index<3>& cell) {
      const auto gradient = [&](int i, int j) {
        Index<3> above = cell;
        Index<3> below = cell;
        ++above[j], --below[j];
        return (plain.velocity(i)(above) - plain.velocity(i)(below)) / (4 * pi / 24);
      };
      for (int k = 0; k < 9; ++k) {
        drain += modelled.eddy_viscosity()(cell) / 2 *
                 std::pow(gradient(k / 3, k % 3) + gradient(k % 3, k / 3), 2);
      }
    });
    plain.advance(0.01);
    modelled.advance(0.01);
    double lost = 0;
    for_each_cell(plain.owned(), [&](const Index<3>& cell) {
      for (int a = 0; a < 3; ++a) {
        lost +=
            (std::pow(plain.velocity(a)(cell), 2) - std::pow(modelled.velocity(a)(cell), 2)) / 2;
      }
    });
    CHECK(drain > 0);
    CHECK(lost / 0.01 / drain == Approx(1).epsilon(0.06));
  }
}

TEST_CASE("in creeping flow the drag goes with the viscosity") {
  const auto drag_per_viscosity = [](double reynolds) {
    Simulation<2> simulation(past_a_ball<2>(0.08, reynolds));
    take_steps(simulation, 400);
    return simulation.loads()[0].force[0] * reynolds;
  };
  CHECK(drag_per_viscosity(1e-3) == Approx(drag_per_viscosity(0.03)).epsilon(0.005));
}

TEST_CASE("a flux into a closed region is refused") {
  Problem<2> problem = past_a_ball<2>(0.1, 10);
  problem.sides[1].type = SideType::wall;
  CHECK_THROWS_WITH_AS(checked_walls(problem), doctest::Contains("no way out"), BadInput);
  problem.sides[0] = {SideType::wall};
  problem.obstacles[0].velocity = steady<2>([](const Vec<2>& x) { return x; });
  CHECK_THROWS_WITH_AS(checked_walls(problem), doctest::Contains("no way out"), BadInput);
  problem.obstacles[0].velocity = steady<2>([](const Vec<2>& x) { return Vec<2>{-x[1], x[0]}; });
  CHECK_NOTHROW(checked_walls(problem));
}
