// What a run says of the fluid that its walls lose.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/run/run.hpp"

using namespace ghostcell;

namespace {

RunSummary run_tube_bank(const std::string& wall_flux) {
  std::string text = R"(
flow = { reynolds = 20 }
domain = { x = [-3, 20], y = [-1, 1] }
grid = { spacing = 0.1, stretch = 1.2 }
boundary = { y_min = "periodic", y_max = "periodic" }
method = { scheme = "hgc_quadratic" }
time = { end = 60 }
)";
  for (int tube = 0; tube < 8; ++tube)
    text += fmt::format("[[body]]\nshape = 'circle'\ncenter = [{}, 0]\n", 2 * tube);
  return run_case(parse_case(text, {"method.wall_flux=" + wall_flux}), {.quiet = true});
}

std::vector<std::string> warnings_of_leaks(RunSummary run) {
  std::erase_if(run.warnings, [](const std::string& warning) {
    return warning.find("leaks") == std::string::npos;
  });
  return run.warnings;
}

}  // namespace

TEST_CASE("the leaks of a bank of tubes add up, in its warning and in its mass balance") {
  const RunSummary leaky = run_tube_bank("interpolated");
  const double inflow = leaky.sides.at(0).flux.value();
  const double lost = std::abs(inflow + leaky.sides.at(1).flux.value()) / inflow;
  REQUIRE(lost > 0.01);
  CHECK(leaky.budget.mass.value() == doctest::Approx(lost).epsilon(1e-8));
  const std::vector<std::string> warnings = warnings_of_leaks(leaky);
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with(fmt::format("{:.2g} % of the inflow", 100 * lost)));
  CHECK(warnings[0].find("conservative") != std::string::npos);

  const RunSummary tight = run_tube_bank("conservative");
  CHECK(tight.budget.mass.value() < 1e-10);
  CHECK(warnings_of_leaks(tight).empty());
}
