// A check is worth only what it can catch: each fault here must fail the check that is meant for
// it.
#include <doctest/doctest.h>

#include <algorithm>

#include "ghostcell/recon/scheme.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

Check run_check(const std::string& name, const Subject& subject) {
  const std::vector<Findings> all = run_studies(select_studies(all_studies(), {name}), subject);
  REQUIRE(all.size() == 1);
  const std::vector<Check>& checks = all.front().checks;
  const auto found = std::find_if(checks.begin(), checks.end(),
                                  [&](const Check& check) { return check.name == name; });
  REQUIRE_MESSAGE(found != checks.end(), name);
  return *found;
}

void require_caught(const std::string& name, const Subject& faulty) {
  CAPTURE(name);
  CHECK(run_check(name, {}).passed());
  CHECK_FALSE(run_check(name, faulty).passed());
}

template <int Dim>
Subject with_wrong_sign(int corner) {
  Subject subject;
  std::get<Parts<Dim>>(subject.parts).weights = [=](const Ghost<Dim>& ghost, Condition condition) {
    Weights<Dim> weights = closed_form_weights(ghost, condition);
    weights.corner[corner] *= -1;
    return weights;
  };
  return subject;
}

template <class Alter>
Subject with_altered_walls(Alter alter) {
  Subject subject;
  std::get<Parts<2>>(subject.parts).alter_walls = alter;
  std::get<Parts<3>>(subject.parts).alter_walls = alter;
  return subject;
}

TEST_CASE("a wrong sign in a weight is caught") {
  require_caught("weights.2d.dirichlet.difference", with_wrong_sign<2>(3));
  require_caught("weights.2d.neumann.difference", with_wrong_sign<2>(2));
  require_caught("weights.3d.neumann.difference", with_wrong_sign<3>(7));
  require_caught("stability.alpha_max.1d.closed_form", with_wrong_sign<2>(1));
}

TEST_CASE("a wrong weight in a scheme's own rows is caught, as is an order that it lacks") {
  const Subject slipped = with_altered_walls([](auto& walls) {
    for (auto& rows : walls.rows) rows.neumann.terms.back().weight *= 1 + 1e-6;
  });
  require_caught("weights.rows.2d.hgc_quadratic.difference", slipped);
  require_caught("weights.rows.2d.hgc_quadratic.exact", slipped);

  register_scheme({.name = "boastful", .claims = wall_scheme(Scheme::hgc_quadratic).claims});
  CHECK(run_check("convergence.poisson.inside_circle.dirichlet.boastful.solution", {}).passed());
  CHECK_FALSE(
      run_check("convergence.poisson.inside_circle.neumann.boastful.solution", {}).passed());
  CHECK_FALSE(run_check("surface.smooth.2d.boastful.gradient", {}).passed());
}

TEST_CASE("two swapped levels are caught") {
  const Subject swapped = with_altered_walls([](auto& walls) {
    std::vector<std::size_t>& begin = walls.level_begin;
    const auto first = walls.ghosts.begin();
    std::rotate(first, first + begin[1], first + begin[2]);
    begin[1] = begin[2] - begin[1];
  });
  require_caught("ordering.outside_circle.hgc.dirichlet", swapped);
  require_caught("ordering.inside_sphere.cgc_es.neumann", swapped);
}

TEST_CASE("a cycle that is filled as a chain is caught") {
  const Subject unsolved = with_altered_walls([](auto& walls) {
    for (auto& ghost : walls.ghosts) ghost.block = 1;
  });
  require_caught("ordering.inside_sphere.hgc.dirichlet", unsolved);
}

TEST_CASE("a first-order wall is caught") {
  const Subject staircase = with_altered_walls([](auto& walls) {
    for (auto& ghost : walls.ghosts) ghost.alpha = {};  // the wall passes through the ghosts
  });
  require_caught("surface.exact.2d.hgc.error", staircase);
  require_caught("convergence.reconstruction.2d.hgc.dirichlet", staircase);
  require_caught("convergence.poisson.outside_circle.dirichlet.hgc.solution", staircase);
  require_caught("convergence.navier_stokes.uniform.hgc.velocity", staircase);
}

}  // namespace
}  // namespace ghostcell::verify
