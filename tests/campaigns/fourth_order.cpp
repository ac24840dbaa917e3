// What method.order = 4 changes in a case, a summary and a study.
#include <doctest/doctest.h>

#include <algorithm>

#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/converge/bands.hpp"
#include "tests/campaigns/workplace.hpp"

using namespace ghostcell;
using namespace ghostcell::test;

namespace {

RunSummary steps_of_order_4(Words settings) {
  settings.insert(settings.end(),
                  {"method.order=4", "time.steps=2", "grid.spacing=0.04", "grid.stretch=1.1"});
  return run_case(parse_case(tiny_case, settings), {.quiet = true, .plots = false});
}

bool warns_of_corner(const RunSummary& run) {
  return std::ranges::any_of(
      run.warnings, [](const std::string& text) { return holds(text, "sharp corner near"); });
}

}  // namespace

TEST_CASE("order 4 says that a square's corners limit it, and not so of a circle") {
  const RunSummary circle = steps_of_order_4({});
  CHECK(!warns_of_corner(circle));
  CHECK(circle.ghosts.cramped_faces == 0);
  CHECK(formal_order(circle) == 4);
  for (const std::string angle : {"0", "30"}) {
    const RunSummary square =
        steps_of_order_4({"body=[{shape='box', center=[0, 0], size=[1, 1], angle=" + angle + "}]"});
    CHECK(warns_of_corner(square));
    CHECK(formal_order(square) == 2);
  }
  // The wall of the box lies two and a half cells from the circle.
  CHECK(steps_of_order_4({"domain.y=[-0.6, 3]"}).ghosts.cramped_faces > 0);
}

TEST_CASE("a user's scheme named hgc_cubic is order 4's default, and gets no shortcuts") {
  const WallScheme built_in = wall_scheme(Scheme::hgc_cubic);
  CHECK(steps_of_order_4({"time.accelerate=true"}).accelerated);
  const RunSummary quadratic = steps_of_order_4({"method.scheme=hgc_quadratic"});
  WallScheme own = wall_scheme(Scheme::hgc_quadratic);
  own.name = "hgc_cubic";
  register_scheme(own);
  const RunSummary run = steps_of_order_4({"time.accelerate=true"});
  register_scheme(built_in);
  CHECK(!run.accelerated);
  CHECK(run.bodies[0].cd.value_or(0) == quadratic.bodies[0].cd.value_or(NAN));
}

TEST_CASE("spreading the remainder leaves the smooth grid of order 4 as it is") {
  const auto nodes = [](const std::string& remainder) {
    return load_case("cylinder-small", {"method.order=4", "grid.remainder=" + remainder})
        .axes[0]
        .nodes();
  };
  CHECK(nodes("spread") == nodes("end_cell"));
}

TEST_CASE("a study finds fourth order in space beneath the step's second order") {
  const auto rung = [](double spacing, double step) {
    Rung made{1 / spacing, spacing, {}};
    RunSummary& run = made.run.summary.emplace();
    run.status = Status::periodic;
    run.order = 4;
    run.ghosts.corner_faces = 0;
    run.bodies.emplace_back().cd = 1 + 0.001 * std::pow(spacing, 4) - 0.01 * step * step;
    return made;
  };
  StudyRuns runs;
  for (const double spacing : {4.0, 3.0, 2.0, 1.5, 1.0})
    runs.grids.push_back(rung(spacing, spacing));
  runs.half_step = rung(2, 1);
  const BandedValue drag = banded_values(runs, parse_case(tiny_case)).at(0);
  CHECK(drag.fit.order.value_or(0) == doctest::Approx(4));
  CHECK(drag.parts.grid.value_or(0) == doctest::Approx(1.25 * 0.001));
  CHECK(drag.parts.time.value_or(0) > 0.01);
}
