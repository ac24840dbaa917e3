// A free body's equation of motion, against results in closed form.
#include <doctest/doctest.h>

#include <numbers>

#include "ghostcell/run/run.hpp"
#include "studies/output/files.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;
using doctest::Approx;

namespace {

const std::string disc_in_tank = R"toml(
flow = { viscosity = 0.05 }
domain = { x = [-2, 2], y = [-2, 2] }
grid = { spacing = 0.125, stretch = 1 }
boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
body = [{ shape = "circle" }]
time = { end = 2, stop = "end" }
output = { plots = false }
)toml";

MotionSummary motion_in_tank(const std::vector<std::string>& overrides, int body = 0) {
  return run_case(parse_case(disc_in_tank, overrides), {.quiet = true})
      .bodies.at(body)
      .motion.value();
}

}  // namespace

TEST_CASE("a spring neither gains nor loses energy by itself") {
  const MotionSummary along = motion_in_tank(
      {"body.0.motion={free=[y], mass=1e9, stiffness=1e9, displacement=[0, 0.1]}", "time.end=60"});
  CHECK(std::hypot(along.displacement[1], along.velocity[1]) / 0.1 == Approx(1).epsilon(1e-6));
  const MotionSummary round = motion_in_tank(
      {"body.0.motion={free=[rotation], inertia=1e9, stiffness=1e9, damping=2e7, rotation=10}",
       "time.end=60"});
  CHECK(std::hypot(round.rotation, round.rotation_rate) / 10 ==
        Approx(std::exp(-0.6)).epsilon(0.007));
}

TEST_CASE("flow.force is gravity to a free body too, and is not to be given twice") {
  for (const char* density : {"1", "2.5"}) {
    const std::string body = std::string("body.0.motion={free=[x, y], density=") + density;
    const double by_force = motion_in_tank({"flow.force=[0, -1]", body + "}"}).displacement[1];
    const double by_weight = motion_in_tank({body + ", gravity=[0, -1]}"}).displacement[1];
    CHECK(std::abs(by_force - by_weight) < 0.015);
  }
  const RunSummary twice =
      run_case(parse_case(disc_in_tank, {"flow.force=[0, -1]", "time.steps=1",
                                         "body.0.motion={free=[y], density=2, gravity=[0, -1]}"}),
               {.quiet = true});
  CHECK(std::ranges::any_of(twice.warnings, [](const std::string& one) {
    return one.starts_with("gravity acts twice");
  }));
}

TEST_CASE("a stratification floats a body at the height of its density, and turns it level") {
  const std::string layers =
      "scalar={prandtl=0.1, gravity=[0, -10], background_gradient=[0, -0.1]}";
  // The fluid that it displaces rises, which lifts all layers of this small tank.
  CHECK(motion_in_tank({layers, "time.end=25",
                        "body.0.motion={free=[y], density=1.05, gravity=[0, -10], damping=1}"})
            .displacement[1] == Approx(-0.5 * (1 - std::numbers::pi / 64)).epsilon(0.003));
  // So heavy that only the hydrostatic torque counts: N^2 (Ixx - Iyy) sin(2 angle) / 2.
  const MotionSummary plank =
      motion_in_tank({layers, "body.0={shape=box, size=[1.5, 0.5], angle=30}",
                      "body.0.motion={free=[rotation], inertia=1e6}"});
  const double torque = 0.75 * (1.5 * 1.5 - 0.5 * 0.5) / 12 * std::sqrt(3.0) / 4;
  CHECK(-plank.rotation_rate * std::numbers::pi / 180 * 1e6 / (2 * torque) ==
        Approx(1).epsilon(2e-3));
}

TEST_CASE("only the part of a piston that lies in the domain has mass") {
  const MotionSummary piston =
      motion_in_tank({"domain={x=[0, 8], y=[-0.5, 0.5]}",
                      "boundary={x_min=periodic, x_max=periodic}", "time.end=1",
                      "body.0={shape=box, size=[1, 2], center=[2, 0], motion={free=[x], density=3, "
                      "gravity=[1, 0]}}"});
  CHECK(piston.velocity[0] / (2.0 / (3 + 7)) == Approx(1).epsilon(1e-3));
}

TEST_CASE("the parts of one file fall and turn as one body") {
  const Scratch scratch;
  write_file(scratch / "two.dat",
             "-1 0\n-0.5 0\n-0.5 0.5\n-1 0.5\n-1 0\n\n0 0\n1 0\n1 1\n0 1\n0 0\n");
  const std::vector<std::string> overrides{
      "body.0={shape=file, path=" + (scratch / "two.dat").string() + "}", "time.end=0.05",
      "time.step=0.005", "body.0.motion={free=[rotation], density=1e6, gravity=[0, -1]}"};
  // About the origin, from the two squares' centres and sides.
  const double moment = 0.25 * -0.75 + 1 * 0.5;
  const double inertia = 0.25 * (0.625 + 0.25 / 6) + 1 * (0.5 + 1.0 / 6);
  for (const int part : {0, 1}) {
    CHECK(motion_in_tank(overrides, part).rotation_rate * std::numbers::pi / 180 /
              (0.05 * moment / inertia) ==
          Approx(1).epsilon(1e-3));
  }
}

TEST_CASE("many light bodies rise together as one does in its own period") {
  const std::string bubble = "motion={free=[x, y, rotation], density=0.2, gravity=[0, -1]}}";
  std::vector<std::string> overrides{"boundary.x_min=periodic",
                                     "boundary.x_max=periodic",
                                     "time.end=0.5",
                                     "time.step=0.05",
                                     "flow.disturbance=0",
                                     "domain.x=[-1, 1]",
                                     "body.0={shape=circle, " + bubble};
  const double alone = motion_in_tank(overrides).velocity[1];
  overrides.emplace_back("domain.x=[-1, 13]");
  for (int k = 1; k < 7; ++k) {
    overrides.push_back("body." + std::to_string(k) + "={shape=circle, center=[" +
                        std::to_string(2 * k) + ", 0], " + bubble);
  }
  CHECK(motion_in_tank(overrides, 6).velocity[1] / alone == Approx(1).epsilon(1e-3));
}

TEST_CASE("the disturbance leaves a drifting body alone, and a stable one where it was") {
  const std::vector<std::string> drifting{"boundary={}", "flow.disturbance=0.5", "time.end=1",
                                          "body.0={shape=ellipse, size=[1, 0.5], motion={free=[x, "
                                          "y, rotation], density=1, displacement=[t, 0]}}"};
  CHECK(std::abs(motion_in_tank(drifting).rotation) < 1e-6);
  const std::vector<std::string> held{"boundary={}", "time.end=25",
                                      "body.0.motion={free=[rotation], density=1}"};
  CHECK(parse_case(disc_in_tank, held).bodies[0].disturbed);
  CHECK(std::abs(motion_in_tank(held).rotation) < 1);  // a spin would turn it by tens of degrees
  CHECK(parse_case(disc_in_tank, {"body.0.motion={free=[x, y], mass=2, gravity=[0, -1]}"})
            .bodies[0]
            .disturbed);
}

TEST_CASE("initial.from carries on a free body, and tells of a path that starts again") {
  const Scratch scratch;
  const std::string spring = "body.0.motion={free=[y], mass=2, stiffness=4, displacement=[0, 0.5]}";
  const std::string from = "initial.from=" + (scratch / "a").string();
  run_case(parse_case(disc_in_tank, {spring, "time.end=1.5"}),
           {.folder = scratch / "a", .quiet = true});
  const MotionSummary unbroken = motion_in_tank({spring, "time.end=2.5"});
  const MotionSummary carried = motion_in_tank({spring, "time.end=1", from});
  CHECK(std::abs(carried.displacement[1] - unbroken.displacement[1]) < 0.005);
  const RunSummary put_back =
      run_case(parse_case(disc_in_tank,
                          {"body.0.motion.displacement=[0, 0.5*cos(t)]", "time.steps=1", from}),
               {.quiet = true});
  CHECK(std::ranges::any_of(put_back.warnings, [](const std::string& one) {
    return one.find("starts again") != one.npos;
  }));
}
