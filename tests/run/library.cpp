// A run that its caller steps, reads and steers.
#include <doctest/doctest.h>

#include "ghostcell/run/run.hpp"
#include "tests/run/cases.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

TEST_CASE("a run that has taken no step has a summary, without forces") {
  Run run(parse_case(small_wake), {.quiet = true});
  const RunSummary summary = run.summary();
  CHECK(summary.steps == 0);
  CHECK_FALSE(summary.bodies.at(0).cd);
}

TEST_CASE("a run that is stepped and read by hand takes the steps of a whole one") {
  const Case setup = parse_case(small_wake, {"time.end=3"});
  const RunSummary whole = run_case(setup, {.quiet = true});
  Run run(setup, {.quiet = true});
  long calls = 0;
  run.on_step([&](Run& seen) { CHECK(seen.clock().steps == ++calls); });
  while (run.clock().time < 1) run.step();
  CHECK_FALSE(run.ending());
  CHECK(run.summary().bodies.at(0).cd == run.forces().numbers("cd_0").back());
  CHECK(run.finish().bodies.at(0).cd == whole.bodies.at(0).cd);
  CHECK(calls == whole.steps);
  run.step();
  CHECK(run.clock().time > 3);
}

TEST_CASE("a field is read where the case put it") {
  Run run(parse_case(small_sphere, {"scalar.initial=x + 10*y + 100*z"}), {.quiet = true});
  CHECK(run.field_names() == std::vector<std::string>{"u", "v", "w", "p", "scalar"});
  const RunField field = run.field("scalar");
  const std::vector<Axis>& axes = run.setup().axes;
  CHECK(field.shape[2] == axes[2].cells());
  CHECK(field.data[field.strides[0] + 2 * field.strides[1] + 3 * field.strides[2]] ==
        doctest::Approx(axes[0].centre(1) + 10 * axes[1].centre(2) + 100 * axes[2].centre(3)));
  CHECK(run.tags().size() == run.setup().cells());
  CHECK_THROWS_AS(run.field("q"), BadInput);
}

TEST_CASE("a wall that is set spinning between steps ends as one that always spun") {
  const std::vector<std::string> slow{"flow.reynolds=10", "grid.spacing=0.125", "time.end=300"};
  Run run(parse_case(small_wake, slow), {.quiet = true});
  run.on_step([](Run& seen) {
    if (seen.clock().steps == 100) seen.set_wall_velocity(0, {"-y", "x"});
  });
  std::vector<std::string> spun = slow;
  spun.emplace_back("body.0.velocity=['-y', 'x']");
  const double lift = run_case(parse_case(small_wake, spun), {.quiet = true}).bodies[0].cl.value();
  CHECK(lift < -1);
  CHECK(run.finish().bodies.at(0).cl.value() == doctest::Approx(lift).epsilon(1e-3));
  CHECK_THROWS_AS(run.set_wall_velocity(1, {"0", "0"}), BadInput);
  CHECK_THROWS_AS(run.set_wall_velocity(0, {"0", "q"}), BadInput);
}

TEST_CASE("a callback stops a run, which is then resumed") {
  const Scratch scratch;
  const Case setup = parse_case(small_wake, {"time.end=2", "output.plots=false"});
  {
    Run run(setup, {.folder = scratch / "a", .quiet = true});
    run.on_step([](Run& seen) {
      if (seen.clock().steps == 7) seen.stop();
    });
    CHECK(run.finish().ending == Ending::interrupt);
    CHECK(run.clock().steps == 7);
  }
  const RunSummary resumed =
      run_case(setup, {.folder = scratch / "a", .resume = true, .quiet = true});
  CHECK(resumed.bodies.at(0).cd.value() ==
        doctest::Approx(run_case(setup, {.quiet = true}).bodies.at(0).cd.value()).epsilon(1e-10));
}
