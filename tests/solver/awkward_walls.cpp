// Flows round walls that fall awkwardly on the grid.
#include <doctest/doctest.h>

#include <random>

#include "flows.hpp"

namespace {

using namespace ghostcell;

constexpr std::array hybrid_schemes{Scheme::hgc, Scheme::hgc_quadratic};

Problem<2> stream_past(const std::vector<ShapePtr<2>>& shapes, double spacing, double reynolds,
                       Scheme scheme = Scheme::hgc) {
  Problem<2> problem = flows::past_a_ball<2>(spacing, reynolds);
  problem.method.scheme = scheme;
  problem.obstacles.clear();
  for (const ShapePtr<2>& shape : shapes) problem.obstacles.push_back({{shape}});
  return problem;
}

double top_speed(const Simulation<2>& simulation) {
  return flows::largest(simulation, [&](const Index<2>& cell) {
    return std::hypot(simulation.velocity(0)(cell), simulation.velocity(1)(cell));
  });
}

/// The loads at time `end`, of a run that must be sound by then.
std::vector<BodyLoad<2>> loads_at(double end, const Problem<2>& problem) {
  Simulation<2> simulation(problem);
  while (simulation.clock().time < end && top_speed(simulation) < 5) {
    const double dt = step_towards(end, simulation.clock().time, simulation.stable_step(1.7));
    if (!(dt > 0)) break;
    simulation.advance(dt);
  }
  CHECK(simulation.clock().time == doctest::Approx(end));
  CHECK(top_speed(simulation) < 2.2);  // potential flow round a circle reaches 2
  return simulation.loads();
}

}  // namespace

TEST_CASE("a plate thinner than a cell carries the shear of two plane Poiseuille flows") {
  for (const double thickness : {0.001, 0.025, 0.05}) {
    Problem<2> problem;
    problem.grid.axes = {uniform_axis(0, 0.4, 4, true), uniform_axis(-1, 1, 40)};
    problem.sides[0].type = problem.sides[1].type = SideType::periodic;
    problem.sides[2].type = problem.sides[3].type = SideType::wall;
    problem.viscosity = 0.2;
    problem.force = GivenVector<2>::constant({1, 0});
    problem.obstacles.push_back({{make_box<2>({0.2, 0.307}, {1, thickness})}});
    Simulation<2> simulation(problem);
    flows::run_until(simulation, 8, 0.5);
    // Each channel hands half of the force on its fluid to the plate.
    CHECK(simulation.loads()[0].force[0] ==
          doctest::Approx(0.4 * (2 - thickness) / 2).epsilon(0.02).scale(0));
  }
}

TEST_CASE("thin plates at any angle are walls") {
  for (const Scheme scheme : hybrid_schemes) {
    CAPTURE(scheme);
    for (const double angle : {10, 45, 90}) {
      CAPTURE(angle);
      const auto load = [&](double cells_thick) {
        const ShapePtr<2> plate = make_box<2>({0.003, 0.011}, {1, cells_thick * 0.05}, angle);
        return loads_at(3, stream_past({plate}, 0.05, 30, scheme))[0];
      };
      const BodyLoad<2> thin = load(0.1);
      const BodyLoad<2> thick = load(1.5);
      CHECK(thin.leak == 0);
      CHECK(std::abs(thick.leak) < 0.02);
      CHECK(norm(thin.force - thick.force) < 0.15 * norm(thick.force));
    }
  }
}

TEST_CASE(
    "the interpolated flux's leak through a plate with sharp corners falls with the spacing") {
  const auto mean_leak = [](double spacing) {
    double sum = 0;
    for (const double angle : {10, 30, 50, 70}) {
      const ShapePtr<2> plate = make_box<2>({0.003, 0.011}, {1, 0.3}, angle);
      Problem<2> problem = stream_past({plate}, spacing, 20);
      problem.wall_flux = WallFlux::interpolated;
      sum += std::abs(loads_at(1, problem)[0].leak);
    }
    return sum / 4;
  };
  CHECK(mean_leak(0.025) < mean_leak(0.1) / 4);
}

TEST_CASE("mirrored cylinders have mirrored forces across any gap, in either order") {
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es, Scheme::hgc_quadratic}) {
    for (const double gap : {0.2, 0.1, 0.05, 0.0, -0.1}) {
      CAPTURE(gap);
      const ShapePtr<2> upper = make_ball<2>({0.01, 0.35 + gap / 2}, 0.7);
      const ShapePtr<2> lower = make_ball<2>({0.01, -0.35 - gap / 2}, 0.7);
      const auto listed = loads_at(2, stream_past({upper, lower}, 0.1, 30, scheme));
      const auto swapped = loads_at(2, stream_past({lower, upper}, 0.1, 30, scheme));
      CHECK(std::abs(listed[0].force[0] - listed[1].force[0]) < 1e-6);
      CHECK(std::abs(listed[0].force[1] + listed[1].force[1]) < 1e-6);
      CHECK(norm(listed[0].force - swapped[1].force) < 1e-6);
    }
  }
}

TEST_CASE("the lift of a symmetric airfoil is odd in the angle") {
  for (const Scheme scheme : hybrid_schemes) {
    CAPTURE(scheme);
    const auto force = [&](double angle) {
      return loads_at(2,
                      stream_past({make_naca("0012", {1, angle, {-0.5, 0}})}, 0.04, 200, scheme))[0]
          .force;
    };
    CHECK(std::abs(force(0)[1]) < 1e-6);
    const Vec<2> nose_up = force(6);
    const Vec<2> nose_down = force(-6);
    CHECK(nose_up[1] > 0.1);
    CHECK(std::abs(nose_up[1] + nose_down[1]) < 1e-6);
    CHECK(std::abs(nose_up[0] - nose_down[0]) < 1e-6);
  }
}

TEST_CASE("a circle has the same drag on 4:1 cells as on square ones") {
  for (const Scheme scheme : hybrid_schemes) {
    CAPTURE(scheme);
    const Problem<2> square = stream_past({make_ball<2>({0, 0}, 1)}, 0.04, 30, scheme);
    const double drag = loads_at(4, square)[0].force[0];
    for (const int axis : {0, 1}) {
      Problem<2> flat = square;
      flat.grid.axes[axis] = stretched_axis({-3, axis == 0 ? 4.0 : 3.0, -0.8, 0.8, 0.01, 1.2});
      CHECK(loads_at(4, flat)[0].force[0] == doctest::Approx(drag).epsilon(0.015).scale(0));
    }
  }
}

TEST_CASE("hgc, cgc_es and hgc_quadratic are sound wherever a circle lies within a cell") {
  std::mt19937 engine(1);
  for (int trial = 0; trial < 10; ++trial) {
    const Vec<2> centre{0.08 * engine() / 0x1p32, 0.08 * engine() / 0x1p32};
    for (const double reynolds : {1, 40, 150}) {
      CAPTURE(trial);
      CAPTURE(reynolds);
      const auto drag = [&](Scheme scheme, double spacing) {
        return loads_at(4, stream_past({make_ball(centre, 1)}, spacing, reynolds, scheme))[0]
            .force[0];
      };
      const auto extended = doctest::Approx(drag(Scheme::cgc_es, 0.08)).epsilon(0.1).scale(0);
      CHECK(drag(Scheme::hgc, 0.08) == extended);
      // It needs h sqrt(Re) / D under 0.5, and a run warns beyond that.
      const double fine = reynolds < 100 ? 0.075 : 0.04;
      CHECK(drag(Scheme::hgc_quadratic, fine) ==
            doctest::Approx(drag(Scheme::hgc, fine)).epsilon(0.1).scale(0));
    }
  }
}

TEST_CASE("a pocket of fluid that bodies seal off stays at rest") {
  for (const Scheme scheme : hybrid_schemes) {
    CAPTURE(scheme);
    std::vector<ShapePtr<2>> ring;
    for (int k = 0; k < 6; ++k) {
      const double angle = 0.2 + k * std::numbers::pi / 3;
      ring.push_back(make_ball(0.45 * Vec<2>{std::cos(angle), std::sin(angle)}, 0.48));
    }
    Simulation<2> simulation(stream_past(ring, 0.05, 30, scheme));
    REQUIRE(simulation.walls().regions.size() == 2);
    flows::run_until(simulation, 3);
    CHECK(top_speed(simulation) > 1);
    CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
            return simulation.walls().tags.region(cell) * simulation.velocity(0)(cell);
          }) < 1e-3);
  }
}
