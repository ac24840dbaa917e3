// Bodies that move, from the case file to the summary.
#include "studies/run/measure/motion.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "ghostcell/run/run.hpp"
#include "studies/output/files.hpp"
#include "studies/run/measure/grid_noise.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

const std::string shaken_disc = R"toml(
flow = { viscosity = 0.02 }
domain = { x = [-3, 3], y = [-3, 3] }
grid = { spacing = 0.1, stretch = 1.2 }
boundary = { x_min = "wall", x_max = "wall" }
body = [{ shape = "circle", motion = { displacement = ["0.4*sin(2*t)", 0] } }]
time = { end = 25 }
output = { plots = false }
)toml";

std::string refusal_of(const std::vector<std::string>& overrides) {
  try {
    check_case(parse_case(shaken_disc, overrides));
  } catch (const BadInput& error) {
    return error.what();
  }
  return "accepted";
}

bool warns_of(const RunSummary& run, const std::string& part) {
  return std::ranges::any_of(run.warnings,
                             [&](const std::string& one) { return one.find(part) != one.npos; });
}

}  // namespace

TEST_CASE("a motion that cannot be run is refused by its key") {
  for (const auto& [setting, expected] : std::initializer_list<std::pair<const char*, const char*>>{
           {"body.0.motion.rotation=x*t", "t alone"},
           {"body.0.motion.free=[y]", "needs a mass"},
           {"body.0.motion={free=[y, y], mass=1}", "each once"},
           {"body.0.motion={free=[z], mass=1}", "in 2D"},
           {"body.0.motion={free=[x, y], mass=1, stiffness=[1, 2, 3]}", "one for each"},
           {"body.0.motion.mass=1", "does not apply"},
           {"body.0.motion.axis=[1, 0, 0]", "turns about z"},
           {"body.0.motion.displacement=[sqrt(3 - t), 0]", "not finite"},
           {"body.0.motion.displacement=[0.2*t, 0]", "x_max"}}) {
    const std::string refusal = refusal_of({setting});
    const bool named = refusal.find(expected) != std::string::npos;
    CHECK_MESSAGE(named, refusal);
  }
}

TEST_CASE("a shaken disc reports its path, and only gives work to the fluid") {
  const Scratch scratch;
  const Case setup = parse_case(shaken_disc, {"output.probes=[[0.7, 0], [0, 1]]"});
  CHECK(parse_case(resolved_toml(setup)).settings == setup.settings);
  CHECK(setup.axes[0].width(setup.axes[0].locate(0.9)) == doctest::Approx(0.1));
  const RunSummary run = run_case(setup, {.folder = scratch / "a", .quiet = true});
  REQUIRE(run.status == Status::periodic);
  const BodySummary& body = run.bodies.at(0);
  CHECK(std::abs(body.amplitude.value().at(0) - 0.4) < 1e-4);
  CHECK(std::abs(body.frequency.value() * std::numbers::pi - 1) < 1e-4);
  CHECK(std::abs(body.motion.value().displacement.at(0) - 0.4 * std::sin(50.0)) < 1e-9);
  CHECK(body.motion.value().power < 0);
  CHECK(std::isnan(read_summary(scratch / "a/summary.json").probes.at(0).pressure));
  CHECK(std::isfinite(run.probes.at(1).pressure));
  const Table wall = Table::from_csv(read_file(scratch / "a/surface.csv"));
  for (std::size_t row = 0; row < wall.rows(); ++row) {
    CHECK(std::hypot(wall(row, wall.column("own_x")), wall(row, wall.column("own_y"))) ==
          doctest::Approx(0.5));
  }
  CHECK(warns_of(
      run_case(parse_case(shaken_disc, {"time.step=0.1", "time.end=0.3"}), {.quiet = true}),
      "half a cell"));
}

TEST_CASE("a falling disc is warned off the fine grid, and stops above the floor") {
  const RunSummary run =
      run_case(parse_case(shaken_disc, {"body.0.motion={free=[y], density=2, gravity=[0, -1]}",
                                        "grid.uniform.y=[-1.2, 1]", "grid.stretch=1.1"}),
               {.quiet = true});
  CHECK(run.ending == Ending::contact);
  CHECK(warns_of(run, "left the fine grid"));
  CHECK(warns_of(run, "y_min"));
  CHECK(run.bodies.at(0).motion.value().displacement.at(1) < -1.9);
}

TEST_CASE("a run resumes in mid-motion, on the grid that it began with") {
  const Scratch scratch;
  const std::vector<std::string> towed{
      "body.0.motion={displacement=[0.5*t, 0], free=[y], mass=1, gravity=[0, -1]}",
      "time.step=0.025"};
  const auto until = [&](const char* end) {
    std::vector<std::string> overrides = towed;
    overrides.emplace_back(end);
    return parse_case(shaken_disc, overrides);
  };
  Run unbroken(until("time.end=0.5"), {.quiet = true});
  for (int step = 0; step < 40; ++step) unbroken.step();
  run_case(until("time.end=0.5"), {.folder = scratch / "a", .quiet = true});
  const RunSummary resumed =
      run_case(until("time.end=1"), {.folder = scratch / "a", .resume = true, .quiet = true});
  CHECK(std::abs(resumed.bodies.at(0).cl.value() - unbroken.forces().numbers("cl_0").back()) <
        1e-7);
}

TEST_CASE("the noise of a force is its second difference over its amplitude") {
  Table table("", "", {"time", "force"});
  for (int n = 0; n < 2000; ++n)
    table.add_row(std::array{0.01 * n, 3 * std::sin(0.01 * n) + 0.003 * (n % 2)});
  CHECK(force_noise({{&table, 1}}, 0) / 0.002 == doctest::Approx(1).epsilon(0.002));
}

TEST_CASE("a gate may slide in through a side, but not reach the next one or leave its own") {
  const auto gate = [](const std::string& length, const std::string& centre,
                       const std::string& end) {
    return refusal_of({"boundary={y_min=wall, y_max=wall}", "domain.y=[0, 2]", "time.end=" + end,
                       "body.0={shape=box, size=[0.6, " + length + "], center=[0, " + centre +
                           "], motion={displacement=[0, -0.1*t]}}"});
  };
  CHECK(gate("1.5", "2.25", "9") == "accepted");
  CHECK(gate("1.5", "2.25", "11").find("y_max") != std::string::npos);
  CHECK(gate("4", "3.5", "12") == "accepted");
  CHECK(gate("4", "3.5", "14").find("y_min") != std::string::npos);
  CHECK(
      refusal_of(
          {"body.0={shape=box, size=[0.6, 2], center=[0, 3], motion={displacement=[0, -0.01*t]}}"})
          .find("no way out") != std::string::npos);
}

TEST_CASE("a path is checked to its end, however long") {
  CHECK(refusal_of({"time.end=5000", "body.0.motion.displacement=[(0.4 + t/2500)*sin(2*t), 0]"})
            .find("at t = 47") != std::string::npos);
}

TEST_CASE("a thin Stokes layer and a sharp edge that crosses cells get warnings") {
  const auto first_step = [](std::vector<std::string> overrides) {
    overrides.emplace_back("time.steps=1");
    return run_case(parse_case(shaken_disc, overrides), {.quiet = true});
  };
  // sqrt(2 nu / omega) is 0.2, or two cells.
  const Case vibrating = parse_case(
      shaken_disc, {"flow.viscosity=1", "body.0.motion.displacement=[0.001*sin(50*t), 0]"});
  CHECK(boundary_layers(vibrating, checked_walls(make_problem<2>(vibrating))).at(0).cells ==
        doctest::Approx(2).epsilon(0.03));
  CHECK(warns_of(first_step({"flow.viscosity=1",
                             "body.0={shape=circle, velocity=[-y*sin(50*t), x*sin(50*t)]}"}),
                 "not resolved"));
  CHECK(warns_of(first_step({"body.0.shape=naca", "body.0.code=0030"}), "sharp edge"));
  CHECK_FALSE(warns_of(first_step({"body.0.shape=box", "body.0.size=1"}), "sharp edge"));
}

TEST_CASE("smoothing keeps a slow wave, and measures a fast one as noise") {
  Table table("", "", {"time", "force"});
  for (int n = 1; n <= 4000; ++n) {
    const double time = 0.01 * n + 0.003 * std::sin(n);
    table.add_row(std::array{time, 0.07 * std::sin(time) + 0.1 * std::sin(60 * time)});
  }
  const Smoothed smooth({&table, 1}, 0.1, 0);
  CHECK(smooth.series().extremes(10, 35).range() / 0.14 == doctest::Approx(1).epsilon(0.01));
  CHECK(smooth.noise(10, 35) / (0.1 / std::sqrt(2)) == doctest::Approx(1).epsilon(0.01));
}

TEST_CASE("a particle that drifts steadily has no Strouhal number") {
  const RunSummary run = run_case(
      parse_case(shaken_disc,
                 {"flow={viscosity=0.5, force=[1, 0]}", "domain={x=[-1.5, 1.5], y=[-1, 1]}",
                  "grid={spacing=0.1, stretch=1}", "time.end=15",
                  "boundary={x_min=periodic, x_max=periodic, y_min=wall, y_max=wall}",
                  "body.0.motion={free=[x], density=1}"}),
      {.quiet = true});
  CHECK(run.status == Status::steady);
  CHECK_FALSE(run.bodies.at(0).strouhal);
  // The fluid holds back what the force gives its mass.
  CHECK(run.bodies.at(0).cd.value() / 2 == doctest::Approx(-std::numbers::pi / 4).epsilon(0.005));
}

TEST_CASE("a resumed run that takes no step writes the same results") {
  const Scratch scratch;
  const Case setup = parse_case(shaken_disc, {"time.end=1.3", "output.probes=[[0, 1]]", "scalar={}",
                                              "body.0.scalar.value=1"});
  RunSummary first = run_case(setup, {.folder = scratch / "a", .quiet = true});
  const std::string wall = read_file(scratch / "a/surface.csv");
  RunSummary again = run_case(setup, {.folder = scratch / "a", .resume = true, .quiet = true});
  first.timing = again.timing = {};
  CHECK(summary_json(again) == summary_json(first));
  CHECK(read_file(scratch / "a/surface.csv") == wall);
}
