// A grid that follows a body, against the same flow in the laboratory's frame.
#include <doctest/doctest.h>

#include <numbers>

#include "ghostcell/run/run.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;
using doctest::Approx;

namespace {

const std::string followed_disc = R"toml(
flow = { viscosity = 0.05, disturbance = 0 }
domain = { x = [-3, 3], y = [-4, 5] }
grid = { spacing = 0.1, stretch = 1.2, uniform = { x = [-1, 1], y = [-1, 1] } }
body = [{ shape = "circle", motion = { free = ["y"], density = 2, gravity = [0, -1] } }]
frame = { follow = 0 }
time = { end = 2, step = 0.04, stop = "end" }
output = { plots = false, probes = [[1.5, 0.4]] }
[boundary]
x_min = "wall"
x_max = "wall"
y_min = { type = "inflow", velocity = [0, 0] }
y_max = { type = "outflow", sponge = 0 }
)toml";

RunSummary run_followed(const std::vector<std::string>& overrides) {
  return run_case(parse_case(followed_disc, overrides), {.quiet = true});
}

}  // namespace

TEST_CASE("a followed body that speeds up feels what a fixed one does in that stream") {
  for (const bool solid : {false, true}) {
    std::vector<std::string> common{"time.end=0.4", "body.0={shape=circle}"};
    if (solid) {
      common = {"time.end=0.4",     "body.0={shape=sphere}", "domain.z=[-2, 2]",
                "grid.spacing=0.2", "grid.stretch=1.5",      "output.probes=[[1.5, 0.4, 0]]"};
    }
    std::vector<std::string> towed = common;
    towed.emplace_back("body.0.motion.displacement=[0, -t - t^2/2]");
    std::vector<std::string> fixed = common;
    fixed.insert(fixed.end(),
                 {"frame={}", "boundary.y_min.velocity=[0, 1 + t]",
                  "boundary.x_min.velocity=[0, 1 + t]", "boundary.x_max.velocity=[0, 1 + t]"});
    const RunSummary moving = run_followed(towed);
    const RunSummary still = run_followed(fixed);
    CHECK(moving.pressure_solver == "direct");
    // The stream's own acceleration pushes on the volume of the fixed body.
    const double push = solid ? 4.0 / 3 : std::numbers::pi / 2;
    CHECK(*moving.bodies[0].cl + push == Approx(*still.bodies[0].cl).epsilon(0.02));
    CHECK(moving.probes[0].velocity[1] + 1.4 == Approx(still.probes[0].velocity[1]).epsilon(2e-3));
    CHECK(moving.mean_velocity[1] + 1.4 == Approx(still.mean_velocity[1]).epsilon(1e-3));
    CHECK(moving.bodies[0].motion->displacement[1] == Approx(-0.48));
  }
}

TEST_CASE("a body falls alike whether the grid follows it or not") {
  for (const char* more : {"title=plain", "body.1={shape=circle, center=[0.9, -2], diameter=0.8}",
                           "scalar={gravity=[0, -1], background_gradient=[0, -1]}"}) {
    std::vector<std::string> overrides{more, "grid.stretch=1", "grid.uniform={}",
                                       "domain.y=[-5, 4]"};
    const MotionSummary followed = *run_followed(overrides).bodies[0].motion;
    overrides.emplace_back("frame={}");
    const MotionSummary passing = *run_followed(overrides).bodies[0].motion;
    CHECK(followed.displacement[1] / passing.displacement[1] == Approx(1).epsilon(0.015));
  }
}

TEST_CASE("a followed body falls out of its box, resumes exactly, and starts another run") {
  const Scratch scratch;
  const auto until = [](const std::string& end) {
    return parse_case(followed_disc, {"time.step=0.0625", "time.end=" + end});
  };
  const RunSummary unbroken = run_case(until("16"), {.quiet = true});
  const MotionSummary& motion = *unbroken.bodies[0].motion;
  CHECK(motion.displacement[1] < -6);
  // Its drag carries its weight less its buoyancy.
  CHECK(*unbroken.bodies[0].cl / 2 == Approx(std::numbers::pi / 4).epsilon(0.005));
  run_case(until("3"), {.folder = scratch / "a", .quiet = true});
  const RunSummary started =
      run_followed({"time.step=0.0625", "time.end=13", "initial.from=" + (scratch / "a").string()});
  CHECK(started.bodies[0].motion->displacement[1] == Approx(motion.displacement[1]).epsilon(1e-3));
  const RunSummary resumed =
      run_case(until("16"), {.folder = scratch / "a", .resume = true, .quiet = true});
  CHECK(std::abs(resumed.bodies[0].motion->displacement[1] - motion.displacement[1]) < 1e-10);
  CHECK(read_field_array(scratch / "a/fields.h5", "frame_velocity")[1] ==
        Approx(motion.velocity[1]));
}

TEST_CASE("a frame that cannot move is refused, and one that can opens the far field") {
  for (const auto& [setting, expected] : std::initializer_list<std::pair<const char*, const char*>>{
           {"frame.follow=1", "is no body"},
           {"body.0.motion={rotation=t}", "does not translate"},
           {"body.0.motion.free=[x, y]", "x_min"},
           {"boundary.y_max=slip", "y_max"},
           {"frame.axes=[x]", "must name an axis"}}) {
    CHECK_THROWS_WITH(parse_case(followed_disc, {setting}), doctest::Contains(expected));
  }
  CHECK_NOTHROW(
      check_case(parse_case(followed_disc, {"body.0.motion.free=[x, y]", "frame.axes=[y]"})));
  const Case in_stream = parse_case(followed_disc, {"boundary={}"});
  CHECK(in_stream.sides[3].type == SideType::inflow);
  CHECK(in_stream.sides[3].velocity == in_stream.sides[0].velocity);
  CHECK(parse_case(resolved_toml(in_stream)).settings == in_stream.settings);
}
