// The estimator, the family of grids, and `converge` on flows of a few thousand cells.
#include "studies/converge/bands.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numbers>
#include <random>

#include "ghostcell/recon/basics.hpp"
#include "studies/converge/family.hpp"
#include "studies/report/report.hpp"
#include "tests/campaigns/workplace.hpp"

using namespace ghostcell;
using namespace ghostcell::test;
using doctest::Approx;
using verify::extrapolate;
using verify::GridValue;

TEST_CASE("a power law gives back its order and limit, for any ratios of the spacings") {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> ratio(1.2, 2.5);
  std::uniform_real_distribution<double> power(0.6, 3.5);
  for (int trial = 0; trial < 200; ++trial) {
    const double order = power(random);
    std::vector<GridValue> grids;
    for (double spacing = 0.3; grids.size() < 4; spacing /= ratio(random)) {
      grids.push_back({spacing, 1.5 + (trial % 2 == 0 ? 1 : -1) * std::pow(spacing, order)});
    }
    const verify::Extrapolation fit = extrapolate(grids);
    CHECK(fit.order.value_or(0) == Approx(order).epsilon(1e-7));
    // Beyond second order the fit is cautious by design, and its limit is not the law's.
    if (order < 2) CHECK(fit.limit == Approx(1.5).epsilon(1e-8));
    CHECK(fit.band.value_or(0) > std::abs(grids[3].value - 1.5));
  }
}

TEST_CASE("a study may be asked for the amplitude of a body that moves, and of no other") {
  const StudyPlan plan{.base = "", .quantities = {"amplitude_y"}};
  CHECK_NOTHROW(check_quantity_names(plan, load_case("vibrating-cylinder")));
  CHECK_THROWS_AS(check_quantity_names(plan, load_case("cylinder-small")), BadInput);
}

TEST_CASE("the band is 1.25 times a clean error, and there is none for values that run away") {
  CHECK(extrapolate({{1, 1.01}, {2, 1.04}, {3, 1.09}, {4, 1.16}}).band.value_or(0) ==
        Approx(0.0125));
  CHECK(extrapolate({{1, 1.01}, {2, 1.04}, {4, 1.16}}).band.value_or(0) == Approx(0.03));
  CHECK(!extrapolate({{1, 8}, {2, 4}, {4, 2}, {8, 1}}).band);
  CHECK(!extrapolate({{1, 1.0}, {2, 1.1}}).band);
  CHECK(!extrapolate({{1, 1.0}, {2, 1.1}, {4, 0.9}, {8, 1.3}}).order);
  CHECK(shown_with_band(5.58197, 0.00701) == "5.5820 ± 0.0071");
}

TEST_CASE("the factor of safety is 3 where values go up and down, or beat the formal order") {
  const auto of_law = [](double order, double formal_order) {
    std::vector<GridValue> grids;
    for (const double h : {1, 2, 3, 4}) grids.push_back({h, 1 + 1e-3 * std::pow(h, order)});
    return extrapolate(grids, formal_order);
  };
  for (const double formal : {2, 4}) {
    CHECK(of_law(formal, formal).limit == Approx(1).epsilon(1e-8));
    const verify::Extrapolation within = of_law(formal + 0.05, formal);
    CHECK(within.band.value_or(0) == Approx(1.25 * (1.001 - within.limit) + 3 * within.scatter));
    const verify::Extrapolation beyond = of_law(formal + 0.15, formal);
    CHECK(beyond.band.value_or(0) > 3 * (1.001 - beyond.limit));
  }
  // By NumPy's polyfit against h^2: a limit of 1.0014977, a slope of 0.0078003, sigma 0.0117899.
  const verify::Extrapolation wavy = extrapolate({{1, 1.01}, {2, 1.04}, {3, 1.03}, {4, 1.16}});
  CHECK(wavy.band.value_or(0) == Approx(3 * 0.0085023 + 0.0117899 + 0.0007020).epsilon(1e-6));
}

TEST_CASE("the band holds Nabh's drag on a grid that is off the cylinder's centre") {
  const Workplace place;
  CHECK(converge_command({"dfg-2d1", "--tolerance", "0.003", "--set", "grid.spacing=0.007", "--set",
                          "grid.anchor={x=0.198, y=0.2031}", "--threads", "1", "--out",
                          place.folder / "out"}) == 0);
  const auto drag =
      nlohmann::json::parse(read_file(place.folder / "out/converge.json"))["quantities"][0];
  CHECK(std::abs(drag["value"].get<double>() - 5.57954) < drag["band"].get<double>());
}

TEST_CASE("a study of an earlier release opens with its own defaults, and gains no run") {
  const Workplace place;
  const fs::path out = place.folder / "out";
  const auto converge = [&](Words more) {
    more.insert(more.end(), {place.folder / "tiny.toml", "--out", out, "--threads", "1", "--set",
                             "time.stop=end", "--tolerance", "1e-6"});
    converge_command(more);
    return nlohmann::json::parse(read_file(out / "converge.json"));
  };
  const auto begun = converge({"--set", "method.wall_flux=interpolated", "--max-refine", "1.5"});
  CHECK_THROWS_WITH_AS(converge({}), doctest::Contains("method.wall_flux"), BadInput);
  auto record = nlohmann::json::parse(read_file(out / "study.json"));
  record["version"] = "0.1.0";
  write_file(out / "study.json", record.dump());
  const auto opened = converge({"--max-refine", "2"});
  CHECK(opened["quantities"] == begun["quantities"]);
  CHECK(holds(opened["ending"], "0.1.0"));
  CHECK(!fs::exists(out / "runs/refine=2"));
}

TEST_CASE("a study goes on in a moved folder, and a near miss asks for a finer grid") {
  const Workplace place;
  const auto converge = [&](const char* out, double tolerance, const char* most_refine) {
    converge_command({place.folder / "tiny.toml", "--out", place.folder / out, "--threads", "1",
                      "--set", "time.end=60", "--set", "time.steady_tolerance=1e-6", "--tolerance",
                      nlohmann::json(tolerance).dump(), "--max-refine", most_refine});
    return nlohmann::json::parse(read_file(place.folder / out / "converge.json"));
  };
  const auto drag = converge("first", 1e-4, "1.5")["quantities"][0];
  fs::rename(place.folder / "first", place.folder / "moved");
  const fs::path stored = place.folder / "moved/runs/refine=1.5/case.toml";
  CHECK(!holds(read_file(stored), place.folder));
  CHECK(fs::equivalent(load_case(stored).initial.from, place.folder / "moved/runs/refine=1"));

  const double between = (drag["band"].get<double>() + drag["parts"]["grid"].get<double>()) / 2;
  const auto missed = converge("moved", between / drag["value"].get<double>(), "1.5");
  CHECK(missed["quantities"][0] == drag);
  CHECK(holds(missed["advice"], "times the case's cells"));
  CHECK(converge("moved", 1e-4, "2")["grids"].size() == missed["grids"].size() + 1);
}

TEST_CASE("grid.refine samples one smooth grid, and keeps its anchor and its symmetry") {
  const Case own = load_case("cylinder-small");
  const Case doubled = load_case("cylinder-small", {"grid.refine=2"});
  REQUIRE(doubled.axes[0].cells() == 2 * own.axes[0].cells());
  for (int i = 0; i <= own.axes[0].cells(); ++i) {
    CHECK(doubled.axes[0].node(2 * i) == Approx(own.axes[0].node(i)).epsilon(1e-12));
  }
  std::mt19937 random(2);
  for (int trial = 0; trial < 30; ++trial) {
    const double factor = std::uniform_real_distribution(0.3, 4.0)(random);
    const Case refined = load_case("cylinder-small", {fmt::format("grid.refine={}", factor)});
    for (int a = 0; a < 2; ++a) {
      const Axis& axis = refined.axes[a];
      CHECK(std::abs(axis.cells() - factor * own.axes[a].cells()) <= 1);
      CHECK(axis.length() == own.axes[a].length());
      const int centre = axis.locate(1e-9);
      CHECK(std::abs(axis.node(centre)) < 1e-12);
      CHECK(axis.width(centre) * factor / 0.04 == Approx(1).epsilon(1e-3));
      double growth = 0;
      for (int i = 1; i < axis.cells(); ++i) {
        growth = std::max(growth, std::abs(std::log(axis.width(i) / axis.width(i - 1))));
      }
      CHECK(growth * factor < 1.6 * std::log(1.04));
    }
    CHECK(refined.axes[1].node(3) == Approx(-refined.axes[1].node(refined.axes[1].cells() - 3)));
  }
  CHECK_THROWS_AS(load_case("cylinder-small", {"grid.refine=1e6"}), BadInput);
}

TEST_CASE("converge bands a decaying shear flow's energy, goes on where it stopped, and judges") {
  const Workplace place;
  write_file(place.folder / "shear.toml", R"toml(
flow = { viscosity = 0.01 }
domain = { x = [0, 1], y = [0, 1] }
grid = { spacing = 0.03125 }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
initial = { velocity = ["sin(2*pi*y)", 0] }
time = { end = 1, stop = "end" }
)toml");
  const fs::path out = place.folder / "out";
  const auto converge = [&](Words more) {
    more.insert(more.end(), {place.folder / "shear.toml", "--out", out, "--threads", "1"});
    return converge_command(more);
  };
  CHECK_THROWS_WITH_AS(converge({"--quantity", "kinetic_enrgy"}),
                       doctest::Contains("kinetic_energy"), BadInput);
  CHECK_THROWS_AS(converge({"--unbounded"}), BadInput);
  CHECK_THROWS_AS(converge({"--expect-order", "2"}), BadInput);
  CHECK_THROWS_AS(converge({"--junit", place.folder / "shear.toml"}), BadInput);
  CHECK(!fs::exists(out));

  REQUIRE(converge({}) == 0);
  const auto energy = nlohmann::json::parse(read_file(out / "converge.json"))["quantities"][0];
  const double exact = 0.25 * std::exp(-0.08 * std::numbers::pi * std::numbers::pi);
  const double error = std::abs(energy["value"].get<double>() - exact);
  CHECK(energy["band"].get<double>() > error);
  CHECK(energy["band"].get<double>() < 4 * error);
  CHECK(energy["parts"]["domain"].is_null());

  const auto written = fs::last_write_time(out / "runs/refine=1/summary.json");
  CHECK(converge({"--quantity", "kinetic_energy", "--expect-order", "1.8"}) == 0);
  CHECK(converge({"--quantity", "kinetic_energy", "--expect-order", "2.5", "--junit",
                  out / "j.xml"}) == 1);
  CHECK(holds(read_file(out / "j.xml"), "<failure"));
  CHECK(converge({"--tolerance", "1e-6", "--max-refine", "2"}) == 1);
  CHECK(fs::last_write_time(out / "runs/refine=1/summary.json") == written);
  CHECK_THROWS_WITH_AS(converge({"--set", "time.end=2"}), doctest::Contains("time.end"), BadInput);
}

TEST_CASE("a manufactured solution's order is a one-line test") {
  const Workplace place;
  write_file(place.folder / "exact.toml", R"toml(
flow = { reynolds = 20 }
domain = { x = [-1, 1], y = [-1, 1] }
grid = { spacing = 0.03125, stretch = 1 }
body = [{ shape = "circle", center = [0.03, 0.07] }]
exact = { velocity = ["sin(2*x)*cos(2*y)*cos(t)", "-cos(2*x)*sin(2*y)*cos(t)"], pressure = "x*y" }
time = { end = 0.3 }
)toml");
  const auto converge = [&](const char* order) {
    return converge_command({place.folder / "exact.toml", "--out", place.folder / "out",
                             "--threads", "1", "--expect-order", order});
  };
  CHECK(converge("1.8") == 0);
  CHECK(converge("2.8") == 1);
  const auto errors =
      nlohmann::json::parse(read_file(place.folder / "out/converge.json"))["errors"];
  CHECK(errors[1]["field"] == "velocity");
  CHECK(errors[1]["norm"] == "l2");
  CHECK(errors[1]["values"].size() >= 4);
}

TEST_CASE("an unbounded study moves the open sides, and leaves walls and planes of symmetry") {
  const Family family(
      {.base = "cylinder-small",
       .settings = {"domain.y=[0, 15]", "grid.uniform.y=[0, 0.8]", "boundary.y_max=wall"},
       .unbounded = true});
  const Job job = family.job({.box = 3});
  const Case wider = load_case(job.base, job.settings);
  CHECK(wider.axes[0].low() == -45);
  CHECK(wider.axes[0].high() == 60);
  CHECK(wider.axes[1].low() == 0);
  CHECK(wider.axes[1].high() == 15);
}
