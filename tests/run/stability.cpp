// "Steady" means stable, and means over time do not depend on the steps.
#include "studies/run/judge/stability.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "ghostcell/run/run.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

Stability verdict_on(const std::function<double(double)>& size) {
  std::vector<double> sizes;
  Stability verdict = Stability::untested;
  while (verdict == Stability::untested) {
    sizes.push_back(size(static_cast<double>(sizes.size() + 1)));
    verdict = stability_from(sizes, 16);
  }
  return verdict;
}

/// Between rigid plates, conduction turns unstable at Ra 1708, to rolls of period 2.016.
RunSummary heated_from_below(double rayleigh, std::vector<std::string> overrides = {}) {
  overrides.push_back("flow.reynolds=" + std::to_string(std::sqrt(rayleigh)));
  return run_case(parse_case(R"(
    domain = { x = [0, 2], y = [0, 1] }
    grid = { spacing = 0.0625 }
    scalar = { prandtl = 1, gravity = [0, 1], initial = "1 - y" }
    time = { end = 2000 }
    [boundary]
    x_min = "periodic"
    x_max = "periodic"
    y_min = { type = "wall", scalar = { value = 1 } }
    y_max = { type = "wall", scalar = { value = 0 } })",
                             overrides),
                  {.quiet = true});
}

}  // namespace

TEST_CASE(
    "a disturbance that grows only for a while is stable, and a small mode that grows is not") {
  CHECK(verdict_on([](double t) { return std::exp(-t / 3); }) == Stability::stable);
  CHECK(verdict_on([](double t) { return 0.3 + std::exp(-t); }) == Stability::stable);
  CHECK(verdict_on([](double t) { return t * std::exp(-t / 500); }) == Stability::stable);
  CHECK(verdict_on([](double t) { return t * t * t * std::exp(-t / 3); }) == Stability::stable);
  CHECK(verdict_on([](double t) { return std::exp(t / 100); }) == Stability::unstable);
  CHECK(verdict_on([](double t) { return std::exp(-t) + 0.01 * std::exp(t / 20); }) ==
        Stability::unstable);
}

TEST_CASE(
    "conduction is steady below Rayleigh's onset, untouched, and gives way to rolls above it") {
  const RunSummary below = heated_from_below(1500);
  CHECK(below.status == Status::steady);
  const RunSummary untested = heated_from_below(1500, {"flow.disturbance=0"});
  CHECK(below.kinetic_energy.value() / untested.kinetic_energy.value() ==
        doctest::Approx(1).epsilon(1e-9));
  CHECK(below.warnings.empty());

  // Clever and Busse (1974) give Nu = 1.212 at Ra 2000.
  const RunSummary above = heated_from_below(2000);
  CHECK(above.status == Status::steady);
  CHECK(std::abs(above.sides.at(0).nusselt.value() - 1.212) < 0.05);

  const RunSummary cut_short = heated_from_below(2000, {"time.steps=60"});
  CHECK(cut_short.status == Status::unsteady);
  CHECK(cut_short.warnings.back().find("unstable") != std::string::npos);

  const RunSummary declined = heated_from_below(2000, {"flow.disturbance=0"});
  CHECK(declined.status == Status::steady);
  CHECK(declined.sides.at(0).nusselt.value() == doctest::Approx(1));
}

TEST_CASE(
    "Kolmogorov flow turns unstable above a Reynolds number of sqrt(2), and gains no momentum") {
  const auto run_at = [](double viscosity) {  // u = sin(y)
    const std::string nu = std::to_string(viscosity);
    return run_case(parse_case(R"(
      domain = { x = [0, 25], y = [0, 6.283185307179586] }
      grid = { spacing = 0.4 }
      boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
      output = { probes = [[0, 1], [6.25, 1]] }
      time = { end = 1000 })",
                               {"flow.viscosity=" + nu, "flow.force=[" + nu + "*sin(y), 0]"}),
                    {.quiet = true});
  };
  const auto across = [](const RunSummary& run) {
    return std::hypot(run.probes.at(0).velocity[1], run.probes.at(1).velocity[1]);
  };
  CHECK(across(run_at(1 / 1.45)) < 1e-12);  // in this box the onset is at 1.55
  const RunSummary unstable = run_at(1 / 1.7);
  CHECK(across(unstable) > 0.05);
  CHECK(std::hypot(unstable.mean_velocity[0], unstable.mean_velocity[1]) < 1e-6);
}

TEST_CASE("means over whole periods are exact for any number of steps to a period") {
  for (const int steps : {4, 8, 16, 32, 37}) {
    CAPTURE(steps);
    const Scratch scratch;
    const RunSummary run = run_case(  // u = sin(2 pi t)
        parse_case(R"toml(
          flow = { viscosity = 1, force = ["2*pi*cos(2*pi*t)", 0] }
          domain = { x = [0, 8], y = [0, 8] }
          grid = { spacing = 2 }
          boundary = { x_min = "periodic", x_max = "periodic" }
          output = { average_from = 10, plots = false })toml",
                   {"time.end=20", "time.step=" + std::to_string(1.0 / steps)}),
        {.folder = scratch / "a", .quiet = true});
    REQUIRE(run.status == Status::periodic);
    const double allowed = 10 / std::pow(steps, 2.0) + 1e-4;  // the forcing's own error in time
    CHECK(std::abs(run.mean_velocity[0]) < allowed);
    CHECK(std::abs(run.kinetic_energy.value() / 0.25 - 1) < allowed);
    CHECK(std::abs(read_field_array(scratch / "a/fields.h5", "stress_uu")[0] / 0.5 - 1) < allowed);
    CHECK(run.warnings.empty() == (steps >= 16));
  }
}
