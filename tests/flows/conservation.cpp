// Scalars, means and time steps, on flows whose answers are known exactly.
#include <numbers>

#include "tests/flows/flow_runs.hpp"

using namespace ghostcell;

TEST_CASE("a stirred and insulated box stays at its temperature") {
  const RunSummary run = run_flow(R"(
    flow.reynolds = 50
    domain = { x = [0, 1], y = [0, 1] }
    grid = { spacing = 0.05, stretch = 1 }
    boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = { type = "wall", velocity = [1, 0] } }
    scalar.initial = 293
    body = [{ shape = "circle", diameter = 0.42, center = [0.46, 0.61] }]
    time = { end = 10, stop = "end" }
    output.probes = [[0.3, 0.15]])");
  CHECK(run.probes[0].scalar.value() == within(1e-11, 293));
}

TEST_CASE("conduction round an insulated body is stable at the default step") {
  const RunSummary run = run_flow(R"(
    flow.reynolds = 5
    domain = { x = [-1, 1], y = [-1, 1] }
    grid = { spacing = 0.05, stretch = 1 }
    boundary.x_min = "wall"
    boundary.x_max = "wall"
    boundary.y_min = { type = "wall", scalar.value = 2 }
    boundary.y_max = { type = "wall", scalar.value = 4 }
    scalar.initial = 2
    body = [{ shape = "circle" }]
    time.end = 100
    output.probes = [[0.7, 0]])");
  CHECK(run.status == Status::steady);
  CHECK(run.probes[0].scalar.value() == within(1e-3, 3));  // midway, by symmetry
}

TEST_CASE("the wall of a heated disc gives off what the source puts in") {
  const std::string disc = R"(
    flow.viscosity = 1
    domain = { x = [-0.6, 0.6], y = [-0.6, 0.6] }
    grid.spacing = 0.05
    boundary = { x_min = "wall", x_max = "wall" }
    body = [{ shape = "circle", fluid = "inside", scalar.value = 0 }]
    scalar = { diffusivity = 0.5, source = 6 }
    time.end = 20)";
  // The source times the area, over the perimeter and the diffusivity.
  CHECK(run_flow(disc).bodies[0].nusselt.value() == within(0.01, -3));
}

TEST_CASE("the means of Poiseuille's flow in a pipe count the fluid up to the wall") {
  const RunSummary run = run_flow(R"(
    flow = { viscosity = 0.5, pressure_gradient = [0, 0, -16] }
    domain = { x = [-0.6, 0.6], y = [-0.6, 0.6], z = [0, 0.4] }
    grid.spacing = [0.05, 0.05, 0.1]
    boundary = { x_min = "wall", x_max = "wall", z_min = "periodic", z_max = "periodic" }
    body = [{ shape = "circle", fluid = "inside" }]
    time.end = 20)");
  // Errors of second order: (h / R)^2 is 1 %.
  CHECK(run.mean_velocity[2] == within(0.02, 1));
  CHECK(run.kinetic_energy.value() == within(0.04, 2.0 / 3));
  CHECK(run.bodies[0].cs.value() == within(0.01, 8 * std::numbers::pi));
}

namespace {

/// Between slip sides the force gives u = sin(2 pi f t) exactly.
std::string swinging_slab(int frequency) {
  const std::string rate = std::to_string(2 * frequency) + "*pi";
  return "flow = { viscosity = 0.1, force = [\"" + rate + "*cos(" + rate + "*t)\", 0] }" + R"(
    domain = { x = [0, 2], y = [0, 2] }
    grid.spacing = 0.5
    boundary = { x_min = "periodic", x_max = "periodic" }
    time = { end = 12.0625, stop = "end" }
    output.probes = [[1, 1]])";
}

}  // namespace

TEST_CASE("time means do not alias when a period is a whole number of steps") {
  for (const char* const step : {"time.step=0.03125", "time.step=0.015625", "time.step=0.0625"}) {
    CAPTURE(step);
    const RunSummary run = run_flow(swinging_slab(1), {step, "output.average_from=4"});
    CHECK(run.status == Status::periodic);
    CHECK(std::abs(run.mean_velocity[0]) < 0.005);
    CHECK(run.kinetic_energy.value() == within(0.01, 0.25));
  }
}

TEST_CASE("the default step follows a fast force, and a fixed one that cannot gets a warning") {
  const RunSummary run = run_flow(swinging_slab(4));
  CHECK(run.status == Status::periodic);
  CHECK(run.kinetic_energy.value() == within(0.02, 0.25));
  CHECK(warns_of(run_flow(swinging_slab(4), {"time.step=0.2"}), "time.step"));
}
