// Inflows, outflows and sponges, and the warnings of a grid or domain that is too small.
#include "tests/flows/flow_runs.hpp"

using namespace ghostcell;

namespace {

const std::string open_cylinder = R"(
  flow.reynolds = 40
  domain = { x = [-4, 9], y = [-10, 10] }
  grid = { spacing = 0.08, stretch = 1.2 }
  body = [{ shape = "circle" }]
  time.end = 1)";

}  // namespace

TEST_CASE("a stream that is heavy, or stratified, leaves through the outflow undisturbed") {
  const std::string stream = R"(
    flow.reynolds = 50
    domain = { x = [0, 3], y = [-1, 1] }
    grid.spacing = 0.125
    scalar = { gravity = [0, -2], diffusivity = 1e-9 }
    time = { end = 6, stop = "end" }
    output.probes = [[2.9, -0.8], [2.9, 0.8]])";
  for (const std::string density : {"1", "\"-y/2\""}) {
    CAPTURE(density);
    const RunSummary run =
        run_flow(stream, {"scalar.initial=" + density, "boundary.x_min.scalar.value=" + density});
    for (const ProbeSummary& probe : run.probes) CHECK(probe.velocity[0] == within(0.01, 1));
  }
}

TEST_CASE("a slot passes its true flux, whichever cells it cuts") {
  const std::string channel = R"(
    flow.viscosity = 0.05
    domain = { x = [0, 2], y = [-1, 1] }
    grid.spacing = 0.1
    boundary = { y_min = "wall", y_max = "wall" }
    time.end = 0.2)";
  for (const double width : {0.07, 0.25, 0.33}) {
    const RunSummary run = run_flow(channel, {"boundary.x_min.velocity=[\"abs(y - 0.01) < " +
                                              std::to_string(width / 2) + " ? 1 : 0\", 0]"});
    CHECK(run.sides.at(0).flux.value() == within(0.005, width));
    CHECK(run.mean_velocity[0] == within(0.03, width / 2));
  }
}

TEST_CASE("no default sponge lies on a plate that runs out through the outflow") {
  const std::string plate = R"(
    flow.reynolds = 20
    domain = { x = [-2, 5], y = [-4, 4] }
    grid = { spacing = [0.2, 0.1], stretch = 1.2 }
    body = [{ shape = "box", center = [3, 0], size = [6, 0.42] }]
    time.end = 5)";
  CHECK(run_flow(plate).bodies[0].cd.value() ==
        within(1e-12, run_flow(plate, {"boundary.x_max.sponge=0"}).bodies[0].cd.value()));
}

TEST_CASE("an inflow that points through slip sides gets a warning that names them") {
  const std::string inclined = "boundary.x_min.velocity=[0.98, 0.2]";
  CHECK(warns_of(run_flow(open_cylinder, {inclined}), "slip side y_m"));
  CHECK(!warns_of(
      run_flow(open_cylinder, {inclined, "boundary.y_min=periodic", "boundary.y_max=periodic"}),
      "slip side"));
}

TEST_CASE("an outlet inside the wake gets a warning that names it") {
  CHECK(warns_of(run_flow(open_cylinder, {"domain.x=[-4, 1.5]", "time.end=20"}), "x_max"));
  CHECK(!warns_of(run_flow(open_cylinder, {"domain.x=[-4, 20]", "time.end=20"}), "x_max"));
}

TEST_CASE("a scalar's layer that the grid cannot hold gets a warning") {
  const auto heated = [](const char* prandtl) {
    return run_flow(open_cylinder, {"flow.reynolds=10", prandtl, "body.0.scalar.value=1"});
  };
  CHECK(warns_of(heated("scalar.prandtl=1000"), "scalar"));
  CHECK(!warns_of(heated("scalar.prandtl=0.7"), "scalar"));
}

TEST_CASE("a cylinder at Re 1000 on 25 cells runs, with a warning of its boundary layer") {
  const RunSummary run = run_flow(
      open_cylinder, {"flow.reynolds=1000", "grid.spacing=0.04", "grid.stretch=1.1", "time.end=2"});
  CHECK(is_sound(run.status));
  CHECK(warns_of(run, "boundary layer"));
}

TEST_CASE("a uniform inflow into an embedded duct leaves with the flux that it brought") {
  const RunSummary run = run_flow(R"(
    flow.viscosity = 0.1
    domain = { x = [0, 3], y = [0, 1] }
    grid = { spacing = 0.05, stretch = 1 }
    boundary = { y_min = "wall", y_max = "wall" }
    body = [{ shape = "box", center = [1.5, 0], size = [5, 0.66] }]
    time.end = 20)");
  CHECK(run.sides.at(1).flux.value() == within(1e-3, -0.67));
}
