// A run stops as steady only when the flow is stable and every result has settled.
#include <numbers>

#include "tests/flows/flow_runs.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

TEST_CASE("a wake that starts from a steady one at a lower Re still sheds") {
  const std::string wake = R"(
    flow.reynolds = 90
    domain = { x = [-4, 9], y = [-5, 5] }
    grid = { spacing = 0.1, stretch = 1.15 }
    body = [{ shape = "circle" }]
    time.end = 200)";
  const Scratch scratch;
  REQUIRE(run_flow(wake, {"flow.reynolds=30"}, scratch / "slow").status == Status::steady);
  const RunSummary continued = run_flow(wake, {"initial.from=" + (scratch / "slow").string()});
  REQUIRE(continued.status == Status::periodic);
  CHECK(continued.bodies[0].strouhal.value() ==
        within(0.005, run_flow(wake).bodies[0].strouhal.value()));
}

TEST_CASE("a run waits for the slow temperature of a cavity's heated floor") {
  const std::string cavity = R"toml(
    flow.reynolds = 30
    domain = { x = [-2, 3], y = [-1.25, 1.5] }
    grid = { spacing = 0.125, stretch = 1 }
    boundary.y_min = "wall"
    boundary.x_min = { type = "inflow", velocity = ["y > 0 ? tanh(4*y) : 0", 0] }
    body = [{ shape = "box", center = [-2, -1], size = [3, 2] },
            { shape = "box", center = [2.5, -1], size = [4, 2] },
            { shape = "box", center = [0, -1.5], size = [1.5, 1], scalar.flux = 0.01 }]
    scalar.prandtl = 3
    time.end = 900)toml";
  const RunSummary stopped = run_flow(cavity);
  const RunSummary whole = run_flow(cavity, {"time.stop=end"});
  CHECK(stopped.ending == Ending::settled);
  CHECK(stopped.bodies[2].wall_scalar.value() == within(3e-4, whole.bodies[2].wall_scalar.value()));
}

TEST_CASE("Stokes's layer is periodic, though no body or probe records it") {
  const RunSummary run = run_flow(R"toml(
    flow.viscosity = 0.1
    domain = { x = [0, 1], y = [0, 0.1] }
    grid.spacing = 0.025
    boundary.x_min = { type = "wall", velocity = [0, "sin(2*pi*t)"] }
    boundary.x_max = "wall"
    boundary.y_min = "periodic"
    boundary.y_max = "periodic"
    time.end = 15)toml");
  CHECK(run.status == Status::periodic);
  const double depth = std::sqrt(0.1 / std::numbers::pi);
  CHECK(run.kinetic_energy.value() == within(0.02, depth / 8));
}

TEST_CASE("a wall whose temperature swings is periodic, whatever steps follow it") {
  const RunSummary run = run_flow(R"toml(
    flow.viscosity = 1
    domain = { x = [-0.2, 1], y = [0, 0.1] }
    grid = { spacing = 0.025, stretch = 1 }
    boundary = { x_min = "wall", x_max = "wall", y_min = "periodic", y_max = "periodic" }
    scalar.diffusivity = 0.1
    body = [{ shape = "box", center = [-0.5, 0], size = 1.02, scalar.value = "sin(2*pi*t)" }]
    time.end = 20)toml");
  CHECK(run.status == Status::periodic);
}
