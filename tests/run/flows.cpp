// Whole runs of flows with known answers.
#include <doctest/doctest.h>
#include <tbb/parallel_for.h>

#include <numbers>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/output/files.hpp"
#include "studies/run/write/field_files.hpp"
#include "tests/run/cases.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

RunSummary run_quietly(const std::string& text, const std::vector<std::string>& overrides = {},
                       const std::filesystem::path& folder = {}) {
  return run_case(parse_case(text, overrides), {.folder = folder, .quiet = true, .plots = false});
}

const std::string slot = R"(
flow = { viscosity = 0.1 }
domain = { x = [0, 0.25], y = [0, 1] }
grid = { spacing = 0.0625, stretch = 1 }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "wall", y_max = "wall" }
time = { end = 200, step = 0.02 }
output = { probes = [[0.1, 0.5]] }
)";

}  // namespace

TEST_CASE("Couette flow with conduction stops at its exact profile and Nusselt numbers") {
  const RunSummary run = run_quietly(
      slot, {"boundary.y_max={ type = 'wall', velocity = [1, 0], scalar = { value = 3 } }",
             "boundary.y_min={ type = 'wall', scalar = { value = 1 } }", "scalar.prandtl=4"});
  CHECK(run.status == Status::steady);
  CHECK(run.ending == Ending::settled);
  CHECK(run.time < 100);
  CHECK(std::abs(run.probes.at(0).velocity[0] - 0.5) < 1e-5);
  CHECK(std::abs(run.probes.at(0).scalar.value() - 2) < 1e-4);  // it settles four times as slowly
  CHECK(std::abs(run.mean_velocity[0] - 0.5) < 1e-5);
  CHECK(std::abs(run.sides.at(0).nusselt.value() + 1) < 2e-4);
  CHECK(std::abs(run.sides.at(1).nusselt.value() - 1) < 2e-4);
}

TEST_CASE("a fluid at rest is not given up before a forcing that is still to come") {
  const RunSummary run = run_quietly(
      slot, {"boundary.y_max={ type = 'wall', velocity = ['t > 10', 0] }", "time.end=40"});
  CHECK(run.time == doctest::Approx(40));
  CHECK(run.status == Status::steady);
  CHECK(std::abs(run.probes.at(0).velocity[0] - 0.5) < 1e-5);
}

TEST_CASE("a fluid pushed to and fro gives its period, its mean and its variance") {
  const Scratch scratch;
  const std::vector<std::string> shaken{"boundary.y_max={ type = 'slip' }",
                                        "boundary.y_min={ type = 'slip' }",
                                        "initial.velocity=[0.5, 0]",
                                        "flow.force=['cos(2*t)', 0]",
                                        "output.average_from=0",
                                        "time.end=" + std::to_string(8 * std::numbers::pi)};
  const RunSummary run = run_quietly(slot, shaken, scratch / "a");  // u = (1 + sin 2t) / 2
  REQUIRE(run.status == Status::periodic);
  const Window window = run.window.value();
  CHECK((window.to - window.from) / window.periods ==
        doctest::Approx(std::numbers::pi).epsilon(1e-5));
  CHECK(std::abs(run.probes.at(0).velocity[0] - 0.5) < 1e-3);
  const Hdf5Reader fields(scratch / "a/fields.h5", field_file, {});
  CHECK(read_file(scratch / "a/fields.xdmf").find("Dimensions=\"16 4 3\"") != std::string::npos);
  CHECK(std::abs(fields.list("mean_velocity")[0] - 0.5) < 1e-3);
  CHECK(std::abs(fields.list("stress_uu")[0] - 0.125) < 1e-3);
}

TEST_CASE("a steady wake stops by itself, within 0.02 % of the drag that a longer run gives") {
  const RunSummary run = run_quietly(small_wake, {"flow.reynolds=20", "time.end=500"});
  REQUIRE(run.status == Status::steady);
  CHECK(run.time < 100);
  const RunSummary longer = run_quietly(small_wake, {"flow.reynolds=20", "time.stop=end",
                                                     "time.end=" + std::to_string(3 * run.time)});
  const BodySummary& body = run.bodies.at(0);
  CHECK(std::abs(body.cd.value() / longer.bodies.at(0).cd.value() - 1) < 2e-4);
  CHECK(longer.status == Status::steady);
  CHECK_FALSE(body.strouhal);
  // Dennis and Chang (1970) give 0.94 and 136.3 degrees without blockage, on a fine grid. Here a
  // cell spans 9.2 degrees, and the wall gradient is first order.
  CHECK(std::abs(body.wake_length.value() - 0.94) < 0.12);
  CHECK(std::abs(body.separation_angle.value() - 136.3) < 9.2);
}

TEST_CASE("shedding may stop once it has settled, with the statistics of a longer run") {
  const RunSummary early = run_quietly(small_wake, {"time.stop=settled", "time.end=200"});
  const RunSummary late = run_quietly(small_wake, {"time.end=200"});
  REQUIRE(early.status == Status::periodic);
  REQUIRE(late.status == Status::periodic);
  CHECK(early.time < 120);
  for (const auto quantity : {&BodySummary::cd, &BodySummary::strouhal, &BodySummary::cl_rms}) {
    CHECK(std::abs((early.bodies[0].*quantity).value() / (late.bodies[0].*quantity).value() - 1) <
          1e-3);
  }
  CHECK(std::abs(late.bodies[0].cl.value()) < 1e-3);
}

TEST_CASE("too long a step is never called sound, and leaves a finite field") {
  const Scratch scratch;
  const RunSummary blown = run_quietly(small_wake, {"time.step=0.4"}, scratch / "a");
  CHECK(blown.status == Status::diverged);
  CHECK(blown.trouble.value().advice.find("time.step") != std::string::npos);
  CHECK(blown.field_time < blown.trouble.value().time);
  for (const double value : Hdf5Reader(scratch / "a/fields.h5", field_file, {}).list("velocity")) {
    if (!(std::abs(value) < 5)) FAIL("the last sound field holds ", value);
  }
  // These stay bounded, because the step shrinks whenever the flow grows.
  for (const char* courant : {"time.courant=3.5", "time.courant=6"}) {
    CHECK(run_quietly(small_wake, {courant}).status == Status::oscillating);
  }
}

TEST_CASE("a run starts from a field on another grid") {
  const Scratch scratch;
  const std::string lid = "boundary.y_max={ type = 'wall', velocity = [1, 0] }";
  const std::string from = "initial.from='" + (scratch / "a").string() + "'";
  run_quietly(slot, {lid}, scratch / "a");
  const RunSummary finer = run_quietly(
      slot, {lid, from, "grid.spacing=0.025", "time.steps=1", "output.probes=[[0.1, 0.4]]"});
  CHECK(std::abs(finer.probes.at(0).velocity[0] - 0.4) < 1e-3);
  CHECK_THROWS_WITH_AS(run_quietly(slot, {from, "domain.y=[0, 2]"}, scratch / "b"),
                       doctest::Contains("4 x 16 cells on [0, 0.25] x [0, 1]"), BadInput);
  CHECK_FALSE(exists(scratch / "b"));
}

TEST_CASE("runs on several threads at once write the same files") {
  const Scratch scratch;
  tbb::parallel_for(0, 6, [&](int n) {
    run_quietly(small_wake, {"time.steps=10"}, scratch / std::to_string(n));
  });
  for (int n = 1; n < 6; ++n) {
    CHECK(read_file(scratch / std::to_string(n) / "forces.csv") ==
          read_file(scratch / "0/forces.csv"));
    CHECK(Hdf5Reader(scratch / std::to_string(n) / "fields.h5", field_file, {}).number("time") > 0);
  }
}
