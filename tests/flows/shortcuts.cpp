// time.accelerate must end where a run in physical time ends.
#include "tests/flows/flow_runs.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

const std::string warm_cylinder_in_duct = R"(
flow = { reynolds = 20 }
domain = { x = [-2, 8], y = [-2, 2.1] }
grid = { spacing = 0.05, stretch = 1.1 }
boundary = { y_min = "wall", y_max = "wall" }
scalar = { prandtl = 0.7, gravity = [0, 0.2] }
body = [{ shape = "circle", center = [0, 0], diameter = 1, scalar = { value = 1 } }]
time = { end = 200, steady_tolerance = 1e-5 }
)";

const std::string coarse_street = R"(
flow = { reynolds = 100 }
domain = { x = [-5, 10], y = [-5, 5] }
grid = { spacing = 0.04, stretch = 1.12, uniform = { x = [-0.7, 1.2], y = [-0.7, 0.7] } }
body = [{ shape = "circle", center = [0, 0], diameter = 1 }]
time = { end = 200, stop = "settled" }
)";

/// Between rigid plates, conduction turns unstable at Ra 1708.
const std::string layer_heated_from_below = R"(
domain = { x = [0, 2], y = [0, 1] }
grid = { spacing = 0.03125 }
scalar = { prandtl = 1, gravity = [0, 1], initial = "1 - y" }
time = { end = 2000, accelerate = true }
[boundary]
x_min = "periodic"
x_max = "periodic"
y_min = { type = "wall", scalar = { value = 1 } }
y_max = { type = "wall", scalar = { value = 0 } }
)";

RunSummary layer_at(double rayleigh, std::vector<std::string> settings = {}) {
  settings.push_back("flow.reynolds=" + std::to_string(std::sqrt(rayleigh)));
  return run_flow(layer_heated_from_below, settings);
}

double nusselt_of_floor(const RunSummary& run) { return run.sides.at(0).nusselt.value_or(NAN); }

}  // namespace

TEST_CASE("shortcuts reach the steady state of a run in physical time, in far fewer steps") {
  const RunSummary marched = run_flow(warm_cylinder_in_duct);
  const RunSummary cut = run_flow(warm_cylinder_in_duct, {"time.accelerate=true"});
  CHECK(!marched.accelerated);
  CHECK(cut.accelerated);
  REQUIRE(marched.status == Status::steady);
  REQUIRE(cut.status == Status::steady);
  // Each is within its tolerance of the limit.
  const BodySummary& body = marched.bodies[0];
  CHECK(cut.bodies[0].cd.value_or(0) == within(2e-5, body.cd.value_or(NAN)));
  CHECK(cut.bodies[0].nusselt.value_or(0) == within(2e-5, body.nusselt.value_or(NAN)));
  CHECK(std::abs(cut.bodies[0].cl.value_or(0) - body.cl.value_or(NAN)) <
        2e-5 * body.cd.value_or(0));
  CHECK(cut.steps < marched.steps / 4);
  CHECK(cut.warnings == marched.warnings);
}

TEST_CASE("with order 4 too, shortcuts end where the run in physical time does") {
  const auto duct = [](const std::string& accelerate) {
    return run_flow(warm_cylinder_in_duct, {"method.order=4", accelerate});
  };
  const RunSummary marched = duct("time.accelerate=false");
  const RunSummary cut = duct("time.accelerate=true");
  CHECK(cut.accelerated);
  CHECK(cut.order == 4);
  REQUIRE(marched.status == Status::steady);
  REQUIRE(cut.status == Status::steady);
  const BodySummary& body = marched.bodies[0];
  CHECK(cut.bodies[0].cd.value_or(0) == within(2e-5, body.cd.value_or(NAN)));
  CHECK(cut.bodies[0].nusselt.value_or(0) == within(2e-5, body.nusselt.value_or(NAN)));
  CHECK(cut.steps < marched.steps / 4);
}

TEST_CASE("shortcuts do not call an unstable state steady") {
  CHECK(nusselt_of_floor(layer_at(1400)) == within(1e-3, 1));
  const RunSummary rolls = layer_at(2000);
  CHECK(rolls.status == Status::steady);
  CHECK(nusselt_of_floor(rolls) > 1.1);
  CHECK(nusselt_of_floor(rolls) ==
        within(2e-4, nusselt_of_floor(layer_at(2000, {"time.accelerate=false"}))));
}

TEST_CASE("a street from a coarse start has the statistics of one from rest") {
  const RunSummary marched = run_flow(coarse_street);
  const RunSummary cut = run_flow(coarse_street, {"time.accelerate=true"});
  CHECK(cut.accelerated);
  REQUIRE(cut.status == Status::periodic);
  for (const auto statistic : {&BodySummary::cd, &BodySummary::cl_rms, &BodySummary::strouhal}) {
    CHECK((cut.bodies[0].*statistic).value_or(0) ==
          within(2e-3, (marched.bodies[0].*statistic).value_or(NAN)));
  }
  CHECK(cut.steps < marched.steps);
}

TEST_CASE("a run that takes shortcuts goes on from a checkpoint to the bit") {
  const Scratch scratch;
  for (const std::string& text :
       {warm_cylinder_in_duct, coarse_street, warm_cylinder_in_duct + "method.order = 4"}) {
    const auto until = [&](int steps, const std::string& folder) {
      const Case setup =
          parse_case(text, {"time.accelerate=true", "time.steps=" + std::to_string(steps)});
      const std::string name = folder + std::to_string(text.size());
      return run_case(setup,
                      {.folder = scratch / name, .resume = true, .quiet = true, .plots = false});
    };
    until(21, "parts");
    const RunSummary resumed = until(40, "parts");
    CHECK(resumed.accelerated);
    CHECK(resumed.bodies[0].cd == until(40, "whole").bodies[0].cd);
  }
}

TEST_CASE("there are no shortcuts where the way matters") {
  const auto takes_shortcuts = [](std::vector<std::string> settings) {
    settings.insert(settings.end(), {"time.accelerate=true", "time.steps=10"});
    return run_flow(warm_cylinder_in_duct, settings).accelerated;
  };
  CHECK(takes_shortcuts({}));
  CHECK(!takes_shortcuts({"flow.force=[\"sin(t)\", 0]"}));
  CHECK(!takes_shortcuts({"time.courant=2.5"}));
  CHECK(!takes_shortcuts({"body.0.motion.rotation=\"t\""}));

  CHECK(load_case("dfg-2d1", {"flow.viscosity=0.002"}).time.accelerate);
  for (const char* setting : {"time.end=1", "time.steps=5", "time.stop=end"}) {
    CHECK(!load_case("dfg-2d1", {setting}).time.accelerate);
    CHECK(load_case("dfg-2d1", {setting, "time.accelerate=true"}).time.accelerate);
  }
}
