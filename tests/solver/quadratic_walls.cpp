// The quadratic scheme in flows, against exact answers.
#include <doctest/doctest.h>

#include "flows.hpp"

namespace {

using namespace ghostcell;

/// Flow at viscosity 1 under a unit force, in a slot of width 1 whose walls cut the cells anyhow.
Problem<2> slot_between_slabs(double shift) {
  Problem<2> problem;
  problem.grid.axes = {uniform_axis(0, 0.4, 4, true), uniform_axis(-1, 1, 20)};
  problem.sides[0].type = problem.sides[1].type = SideType::periodic;
  problem.sides[2].type = problem.sides[3].type = SideType::wall;
  problem.viscosity = 1;
  problem.force = GivenVector<2>::constant({1, 0});
  problem.obstacles = {{{make_box<2>({0, shift + 1.5}, {9, 2})}},
                       {{make_box<2>({0, shift - 1.5}, {9, 2})}}};
  problem.method.scheme = Scheme::hgc_quadratic;
  return problem;
}

}  // namespace

TEST_CASE("quadratic walls give plane Poiseuille flow exactly, at long steps too") {
  for (const double shift : {0.0, 0.013, 0.05, 0.098}) {
    CAPTURE(shift);
    Simulation<2> simulation(slot_between_slabs(shift));
    for (int step = 0; step < 600; ++step) simulation.advance(0.2);  // nu dt / h^2 = 20
    CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
            const double y = simulation.walls().grid.centre(cell)[1] - shift;
            return simulation.velocity(0)(cell) - (0.25 - y * y) / 2;
          }) < 1e-10);
    for (const SiteValues<2>& site : simulation.site_values()) {
      CHECK(site.stress[0] == doctest::Approx(0.5).epsilon(1e-9));
    }
  }
}

TEST_CASE("quadratic walls hold a fluid at rest, and give its exact pressure on a curved wall") {
  Problem<2> problem = slot_between_slabs(0);
  problem.grid.axes = {uniform_axis(-1, 1, 24), uniform_axis(-1, 1, 30)};
  problem.sides[0].type = problem.sides[1].type = SideType::wall;
  problem.obstacles = {{{make_ball<2>({0.03, 0.01}, 1.6), true}}};
  problem.force = GivenVector<2>::constant({0.6, -0.8});
  Simulation<2> simulation(problem);
  for (int step = 0; step < 200; ++step) simulation.advance(0.01);
  CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
          return std::hypot(simulation.velocity(0)(cell), simulation.velocity(1)(cell));
        }) < 1e-8);
  const auto excess = [&](std::size_t i) {
    return simulation.site_values()[i].pressure -
           dot(simulation.surface().sites[i].point, Vec<2>{0.6, -0.8});
  };
  for (std::size_t i = 1; i < simulation.surface().sites.size(); ++i) {
    CHECK(std::abs(excess(i) - excess(0)) < 1e-6);
  }
}

TEST_CASE("quadratic walls stay sound on cells of 10:1, where ghosts stand in long rows") {
  for (const int axis : {0, 1}) {
    Problem<2> problem = flows::past_a_ball<2>(0.08, 30);
    problem.method.scheme = Scheme::hgc_quadratic;
    problem.obstacles[0].body.shape = make_ball<2>({0.012, 0.023}, 1);
    problem.grid.axes[axis] = stretched_axis({-3, 3, -0.7, 0.7, 0.008, 1.2});
    Simulation<2> simulation(problem);
    for (int step = 0; step < 80; ++step) simulation.advance(simulation.stable_step(1.7));
    CHECK(simulation.clock().time > 0.3);
    CHECK(flows::largest(simulation, [&](const Index<2>& cell) {
            return std::hypot(simulation.velocity(0)(cell), simulation.velocity(1)(cell));
          }) < 2);  // that of potential flow
  }
}
