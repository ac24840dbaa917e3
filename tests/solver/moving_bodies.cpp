// Bodies that move, against exact results and against the same flow seen from the body.
#include <doctest/doctest.h>

#include "tests/solver/flows.hpp"

using namespace ghostcell;
using doctest::Approx;

namespace {

constexpr double straight_angle = std::numbers::pi;

/// A ball of diameter 1 in a fluid at rest, within walls far away.
template <int Dim>
Problem<Dim> ball_at_rest(double spacing, double viscosity) {
  Problem<Dim> problem;
  for (Axis& axis : problem.grid.axes) axis = stretched_axis({-12, 12, -1, 1, spacing, 1.3});
  problem.viscosity = viscosity;
  problem.obstacles.push_back({{make_ball(Vec<Dim>{}, 1)}});
  return problem;
}

}  // namespace

TEST_CASE_TEMPLATE("a body that drifts with the stream across periodic ends disturbs nothing", Size,
                   std::integral_constant<int, 2>, std::integral_constant<int, 3>) {
  constexpr int dim = Size::value;
  Vec<dim> drift;
  Vec<dim> size;
  for (int a = 0; a < dim; ++a) std::tie(drift[a], size[a]) = std::pair(1 - 0.7 * a, 3 - 0.5 * a);
  for (const Scheme scheme : {Scheme::hgc, Scheme::hgc_quadratic, Scheme::image_point}) {
    for (const ShapePtr<dim>& shape : {make_ball(drift, 3), make_box(drift, size, 20)}) {
      Problem<dim> problem = flows::periodic_box<dim>(dim == 2 ? 24 : 14, 0.05);
      problem.method.scheme = scheme;
      problem.pressure.tolerance = 1e-12;
      problem.initial_velocity = GivenVector<dim>::constant(drift);
      problem.scalar = {.diffusivity = 0.1, .initial = GivenNumber<dim>::constant(300)};
      problem.obstacles.push_back({{shape}});
      problem.obstacles[0].motion = {.displacement = [=](double time) { return time * drift; }};
      Simulation<dim> simulation(problem);
      flows::run_until(simulation, dim == 2 ? 8 : 0.7);
      CHECK(flows::largest(simulation, [&](const Index<dim>& cell) {
              return simulation.velocity(1)(cell) - drift[1];
            }) < 1e-7);
      CHECK(simulation.fluid_means().scalar_max - simulation.fluid_means().scalar_min < 1e-7);
    }
  }
}

TEST_CASE("a stirrer leaves a uniform scalar uniform, and a dye's amount as it is") {
  for (const double contrast : {0, 1}) {
    Problem<2> problem = flows::periodic_box<2>(48, 0.02);
    problem.scalar = {.diffusivity = 0.01};
    problem.scalar->initial = {
        [=](const Vec<2>& x, double) { return 300 + contrast * std::sin(x[0]); }};
    problem.obstacles.push_back({{make_box<2>({3, 3}, {2.5, 0.6})}, {}, {}, {2.6, 3}});
    problem.obstacles[0].motion = {.rotation = [](double time) { return 30 * time; }};
    Simulation<2> simulation(problem);
    const double before = simulation.fluid_means().scalar;
    flows::run_until(simulation, 6);
    const FluidMeans<2> after = simulation.fluid_means();
    CHECK(std::abs(after.scalar - before) < 1e-6 + 0.002 * contrast);
    if (contrast == 0) CHECK(after.scalar_max - after.scalar_min < 1e-5);
  }
}

TEST_CASE("a shaken cylinder feels what a fixed one does in a shaken stream") {
  const auto velocity = [](double time) { return std::pow(std::sin(time), 2); };
  Problem<2> shaken = ball_at_rest<2>(0.05, 0.025);
  Problem<2> fixed = shaken;
  shaken.obstacles[0].motion = {.displacement = [](double t) {
    return Vec<2>{t / 2 - std::sin(2 * t) / 4 - 0.3, 0};
  }};
  fixed.sides[0] = fixed.sides[1] = {SideType::inflow, {[=](const Vec<2>&, double t) {
                                       return Vec<2>{-velocity(t), 0};
                                     }}};
  const auto impulse = [](const Problem<2>& problem) {
    Simulation<2> simulation(problem);
    double sum = 0;
    for (int step = 0; step < 75; ++step) {
      simulation.advance(0.02);
      sum += 0.02 * simulation.loads()[0].force[0];
    }
    CHECK(*simulation.audit().momentum < 0.02);
    return sum;
  };
  CHECK(impulse(shaken) ==
        Approx(impulse(fixed) + straight_angle / 4 * velocity(1.5)).epsilon(0.02));
}

TEST_CASE_TEMPLATE("a ball of any density starts to fall as Basset's equation says", Size,
                   std::integral_constant<int, 2>, std::integral_constant<int, 3>) {
  constexpr int dim = Size::value;
  constexpr double viscosity = 0.05;
  constexpr double end = 0.3;
  for (const double density : {0.0, 0.5, 8.0}) {
    Problem<dim> problem = ball_at_rest<dim>(dim == 2 ? 0.04 : 0.08, viscosity);
    Motion<dim>& motion = problem.obstacles[0].motion.emplace();
    motion.free.fill(true);
    motion.density = density;
    motion.gravity[0] = 1;
    Simulation<dim> simulation(problem);
    for (int step = 0; step < 10; ++step) simulation.advance(end / 10);
    // Per volume, in Laplace's s: (inertia s + history sqrt(s) + drag) V = weight / s. For the
    // cylinder these are the first three terms of Stokes' series.
    const double inertia = density + 1.0 / (dim - 1);
    const double history = (dim == 2 ? 8 : 9) * std::sqrt(viscosity);
    const double drag = (dim == 2 ? 8 : 18) * viscosity;
    double exact = 0;
    std::array<double, 2> terms{(density - 1) / inertia, 0};
    for (int k = 0; k < 60; ++k) {
      exact += terms[0] * std::pow(end, 1 + k / 2.0) / std::tgamma(2 + k / 2.0);
      terms = {-(history * terms[0] + drag * terms[1]) / inertia, terms[0]};
    }
    CHECK(std::abs(simulation.body_state(0).velocity[0] / exact - 1) < (dim == 2 ? 0.02 : 0.06));
    CHECK(std::abs(simulation.body_state(0).velocity[1]) < 1e-6);
    if (dim == 3) break;
  }
}

TEST_CASE("a heavy body swings on its spring, and as a pendulum, at the exact frequency") {
  Problem<2> problem = ball_at_rest<2>(0.1, 0.01);
  Motion<2>& motion = problem.obstacles[0].motion.emplace();
  motion.density = 1e4;
  const double mass = 1e4 * straight_angle / 4;
  motion.displacement = [](double) { return Vec<2>{0, 0.2}; };
  motion.free[1] = true;
  motion.stiffness[1] = 4 * mass;
  motion.damping[1] = 0.2 * mass;
  Simulation<2> spring(problem);
  flows::run_until(spring, straight_angle / std::sqrt(3.99), 0.5);
  CHECK(spring.body_state(0).pose.displacement[1] / -0.2 ==
        Approx(std::exp(-0.1 * spring.clock().time)).epsilon(1e-3));

  problem.obstacles[0].pivot = {0, 2};
  motion = {.rotation = [](double) { return 2; },
            .free = {false, false, true},
            .density = 1e4,
            .gravity = {0, -9}};
  Simulation<2> pendulum(problem);
  flows::run_until(pendulum, straight_angle / 3 / std::sqrt(9 * 2 / (4 + 0.125)), 0.5);
  CHECK(pendulum.body_state(0).pose.angle == Approx(1).epsilon(2e-3));
}

TEST_CASE("a circle free to spin in a shear turns at half its rate, whatever its inertia") {
  for (const double density : {0.0, 3.0}) {
    Problem<2> problem = ball_at_rest<2>(0.1, 10);
    const auto shear = flows::steady<2>([](const Vec<2>& x) { return Vec<2>{x[1], 0}; });
    for (Side<2>& side : problem.sides) side = {SideType::inflow, shear};
    problem.initial_velocity = shear;
    problem.obstacles[0].motion = {.free = {false, false, true}, .density = density};
    Simulation<2> simulation(problem);
    flows::run_until(simulation, 6);
    CHECK(simulation.pressure_solver() == PressureOptions::Solver::direct);
    CHECK(simulation.body_state(0).rotation_rate == Approx(90 / straight_angle).epsilon(0.01));
  }
}

TEST_CASE("a free body resumes exactly in mid-motion") {
  Problem<2> problem = flows::past_a_ball<2>(0.08, 60);
  problem.scalar = {.diffusivity = 0.02, .gravity = {0, -0.5}};
  problem.obstacles[0] = {{make_box<2>({0, 0}, {0.9, 0.5}, 25)},
                          {},
                          {Condition::dirichlet, GivenNumber<2>::constant(1)}};
  problem.obstacles[0].motion = {.displacement =
                                     [](double t) {
                                       return Vec<2>{0.2 * std::sin(t), 0};
                                     },
                                 .free = {false, true, true},
                                 .density = 0.7,
                                 .stiffness = {0, 3, 0.5}};
  Simulation<2> unbroken(problem);
  Simulation<2> resumed(problem);
  flows::take_steps(unbroken, 25);
  flows::copy_state(unbroken, resumed);
  flows::take_steps(unbroken, 15);
  flows::take_steps(resumed, 15);
  CHECK(flows::largest_difference(resumed, unbroken) < 1e-9);
  CHECK(norm(resumed.loads()[0].force - unbroken.loads()[0].force) < 1e-9);
}

TEST_CASE("a path that meets a side or another body is refused, with its time") {
  Problem<2> problem = flows::past_a_ball<2>(0.1, 40);
  problem.obstacles[0].motion = {.displacement = [](double t) { return Vec<2>{0, -t}; }};
  CHECK_NOTHROW(check_paths(problem, checked_walls(problem), 1));
  CHECK_THROWS_WITH(check_paths(problem, checked_walls(problem), 9), doctest::Contains("y_min"));
  problem.obstacles.push_back({{make_box<2>({0, -1.2}, {1, 0.4})}});
  CHECK_THROWS_WITH(check_paths(problem, checked_walls(problem), 1), doctest::Contains("body 1"));
}

TEST_CASE("a towed cylinder's force is quiet, and is the momentum that the fluid gains") {
  Problem<2> problem = flows::periodic_box<2>(96, 0.05);
  problem.obstacles.push_back({{make_ball<2>({3.01, 3.02}, 1.3)}});
  problem.obstacles[0].motion = {.displacement = [](double t) { return Vec<2>{-t, 0.3 * t}; }};
  for (const double dt : {0.025, 0.00625}) {
    Simulation<2> simulation(problem);
    const auto momentum = [&] {
      const FluidMeans<2> means = simulation.fluid_means();
      return means.volume * means.velocity[0];
    };
    while (simulation.clock().time < 0.5) simulation.advance(dt);
    const double before = momentum();
    std::vector<double> forces;
    while (simulation.clock().time < 1) {
      simulation.advance(dt);
      forces.push_back(simulation.loads()[0].force[0]);
      CHECK(*simulation.audit().momentum < 0.01);
    }
    double impulse = 0;
    double squares = 0;
    for (std::size_t n = 0; n < forces.size(); ++n) {
      impulse += dt * forces[n];
      if (n >= 2) squares += std::pow(forces[n] - 2 * forces[n - 1] + forces[n - 2], 2);
    }
    CHECK(impulse / (before - momentum()) == Approx(1).epsilon(0.005));
    CHECK(std::sqrt(squares / static_cast<double>(forces.size())) < 0.03 * forces.back());
  }
}
