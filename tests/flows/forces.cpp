// Forces that a balance of momentum gives, wherever the body lies and the stream runs.
#include <numbers>

#include "tests/flows/flow_runs.hpp"

using namespace ghostcell;

namespace {

const std::string array_cell = R"(
  flow.viscosity = 0.5
  domain = { x = [0, 1], y = [0, 1] }
  grid = { spacing = 0.05, stretch = 1 }
  boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
  body = [{ shape = "circle", diameter = 0.6, center = [0.52, 0.5] }]
  time.end = 20)";

const std::string wake_along_x = R"(
  flow.reynolds = 80
  domain = { x = [-4, 9], y = [-5, 5] }
  grid = { spacing = 0.1, stretch = 1.15 }
  body = [{ shape = "circle" }]
  time = { end = 110 })";

}  // namespace

TEST_CASE("a cylinder of an array carries the mean gradient over its whole cell") {
  const RunSummary run = run_flow(array_cell, {"flow.pressure_gradient=[-3, 0]"});
  CHECK(run.bodies[0].cd.value() == within(0.005, 6));
}

TEST_CASE("a mean gradient's force on a wavy wall without end is doubted, and on no other") {
  const auto doubts = [](const std::string& inside) {
    return warns_of(run_flow(array_cell, {"flow.pressure_gradient=[-3, 0]", "time.steps=1",
                                          "body=[{shape='formula', inside='" + inside +
                                              "', bounds={x=[0, 1], y=[0.1, 0.9]}}]"}),
                    "has no end along x");
  };
  CHECK(doubts("abs(y - 0.5) - 0.2 - 0.1*sin(2*pi*x)"));
  CHECK(!doubts("abs(y - 0.5) - 0.21"));
}

TEST_CASE("a body force's drag is the fluid's weight, wherever the seam lies") {
  const double weight = 1 - std::numbers::pi * 0.09;
  const double middle = run_flow(array_cell, {"flow.force=[1, 0]"}).bodies[0].cd.value();
  CHECK(middle == within(0.005, 2 * weight));
  for (const char* const place : {"body.0.center.0=0.32", "body.0.center.0=0.07"}) {
    const BodySummary body = run_flow(array_cell, {"flow.force=[1, 0]", place}).bodies[0];
    CHECK(body.cd.value() == within(1e-6, middle));
    CHECK(std::abs(body.cm.value()) < 1e-8);
  }
}

TEST_CASE("the force on a step does not move with the outlet, or with the pressure's level") {
  const std::string step = R"toml(
    flow.reynolds = 10
    domain = { x = [-1, 6], y = [0, 2] }
    grid = { spacing = 0.125, stretch = 1 }
    boundary.x_min = { type = "inflow", velocity = ["y > 1 ? 6*(y - 1)*(2 - y) : 0", 0] }
    boundary.y_min = "wall"
    boundary.y_max = "wall"
    body = [{ shape = "box", center = [-0.5, 0.5], size = 1 }]
    time.end = 100)toml";
  const BodySummary near = run_flow(step).bodies[0];
  const BodySummary far = run_flow(step, {"domain.x=[-1, 10]"}).bodies[0];
  CHECK(far.cd.value() == within(2e-3, near.cd.value()));
  CHECK(far.cl.value() == within(2e-3, near.cl.value()));

  const auto in_tank = [&](const char* level) {
    return run_flow(step,
                    {"boundary.x_min=wall", "boundary.x_min.velocity=[0, 0]", "boundary.x_max=wall",
                     "boundary.y_max.velocity=[1, 0]", "time.end=2", level})
        .bodies[0];
  };
  CHECK(in_tank("initial.pressure=40").cl.value() ==
        within(1e-8, in_tank("initial.pressure=1").cl.value()));
}

TEST_CASE("two forces that are both zero bring no warning") {
  const RunSummary run = run_flow(R"(
    flow.reynolds = 2
    domain = { x = [-1, 1], y = [-1, 1] }
    grid = { spacing = 0.08, stretch = 1 }
    boundary.x_min = { type = "wall", velocity = [0, "x"] }
    boundary.x_max = { type = "wall", velocity = [0, "x"] }
    boundary.y_min = "periodic"
    boundary.y_max = "periodic"
    body = [{ shape = "box", size = 0.75, velocity = [0, "x"] }]
    time = { end = 8, stop = "end" })");
  CHECK(std::hypot(run.bodies[0].cd.value(), run.bodies[0].cl.value()) < 1e-8);
  CHECK(run.warnings == std::vector<std::string>{});
}

TEST_CASE("shedding is the same when the stream runs down the y axis") {
  const BodySummary along_x = run_flow(wake_along_x).bodies[0];
  const BodySummary along_y =
      run_flow(wake_along_x, {"domain={x=[-5, 5], y=[-9, 4]}",
                              "boundary={x_min=slip, x_max=slip, y_min=outflow, y_max=inflow}"})
          .bodies[0];
  CHECK(along_y.strouhal.value() == within(2e-3, along_x.strouhal.value()));
  CHECK(along_y.cl.value() == within(2e-3, -along_x.cd.value()));
  CHECK(along_y.surface.base_pressure.value() ==
        within(5e-3, along_x.surface.base_pressure.value()));
}

TEST_CASE("a sphere is disturbed across a stream along z as across one along x") {
  const std::string sphere = R"(
    flow.reynolds = 250
    domain = { x = [-2, 4], y = [-2, 2], z = [-2, 2] }
    grid = { spacing = 0.125, stretch = 1.3 }
    body = [{ shape = "sphere" }]
    time.end = 3)";
  const BodySummary along_x = run_flow(sphere).bodies[0];
  const BodySummary along_z =
      run_flow(sphere, {"domain={x=[-2, 2], y=[-2, 2], z=[-2, 4]}",
                        "boundary={x_min=slip, x_max=slip, z_min=inflow, z_max=outflow}"})
          .bodies[0];
  const double side_force = std::hypot(along_x.cl.value(), along_x.cs.value());
  CHECK(side_force > 1e-3);
  CHECK(std::hypot(along_z.cd.value(), along_z.cl.value()) == within(0.01, side_force));
  CHECK(along_z.force_gap.value() == within(0.01, along_x.force_gap.value()));
}

TEST_CASE("a duct's drag counts the pressure on the ends of its slivers") {
  for (const char* const spacing : {"grid.spacing=[0.1, 0.045]", "grid.spacing=[0.1, 0.0519]"}) {
    const RunSummary run = run_flow(R"toml(
      flow.viscosity = 0.1
      domain = { x = [0, 4], y = [-0.2, 1.2] }
      boundary.x_min.velocity = ["6*y*(1 - y)", 0]
      body = [{ shape = "box", center = [2, 0.5], size = [6, 1], fluid = "inside" }]
      time.end = 30)toml",
                                    {spacing});
    CHECK(run.bodies[0].cd.value() == within(0.006, 9.6));  // of second order: 2 (h / H)^2
  }
}

TEST_CASE("a belt's moment is its drag times its arm") {
  const RunSummary run = run_flow(R"(
    flow.viscosity = 0.5
    domain = { x = [0, 0.3], y = [-0.2, 1] }
    grid = { spacing = 0.05, stretch = 1 }
    boundary = { x_min = "periodic", x_max = "periodic", y_min = "wall", y_max = "wall" }
    body = [{ shape = "box", center = [0.15, -0.5], size = [2, 1.03], velocity = [2, 0] }]
    time.end = 20)");
  CHECK(run.bodies[0].cm.value() == within(1e-4, -0.515 * run.bodies[0].cd.value()));
}

TEST_CASE("a fluid stays at rest round sharp corners and thin plates, and buoys them up") {
  const std::string tank = R"(
    flow = { viscosity = 0.01, force = [2, -10] }
    domain = { x = [-1, 1], y = [-1, 1] }
    grid = { spacing = 0.05, stretch = 1 }
    boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
    body = [{ shape = "box", size = [0.64, 1.06] }]
    time.end = 0.5)";
  for (const double height : {1.06, 0.01}) {
    const RunSummary run = run_flow(tank, {"body.0.size.1=" + std::to_string(height)});
    CHECK(run.kinetic_energy.value() < 1e-20);
    // To within the weight of four cells, one for each corner.
    CHECK(std::abs(run.bodies[0].cl.value() / 2 - 10 * 0.64 * height) < 10 * 4 * 0.05 * 0.05);
  }
}
