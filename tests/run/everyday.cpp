// Vorticity, profiles and shapes from formulas, against exact flows and built-in shapes.
#include <doctest/doctest.h>

#include <map>
#include <nlohmann/json.hpp>

#include "ghostcell/run/plots.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/output/files.hpp"
#include "studies/output/plots.hpp"
#include "tests/run/cases.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

using Overrides = std::vector<std::string>;

struct WrittenRun : Scratch {
  WrittenRun(const std::string& text, const Overrides& overrides)
      : setup(parse_case(text, overrides)) {
    run_case(setup, {.folder = *this / "run", .quiet = true, .plots = false});
  }
  std::vector<double> field(const std::string& name) const {
    return read_field_array(*this / "run/fields.h5", name);
  }
  Vec<3> centre(std::size_t cell) const {
    Vec<3> x;
    for (int a = 0; a < setup.dimensions; cell /= setup.axes[a++].cells())
      x[a] = setup.axes[a].centre(static_cast<int>(cell % setup.axes[a].cells()));
    return x;
  }

  Case setup;
};

/// Between a circle of radius 1/2 that spins and one of radius 1, u = (1/r - r) / 3 round them.
const std::string couette_gap = R"toml(
flow = { viscosity = 1 }
domain = { x = [-1.2, 1.3], y = [-1.3, 1.2] }
grid = { spacing = 0.06, cluster = { x = 1.5, y = 2 } }
boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
body = [{ shape = "circle", velocity = ["-y", "x"] },
        { shape = "formula", inside = "x^2 + y^2 - 1", bounds = { x = [-1, 1], y = [-1, 1] }, fluid = "inside" }]
time = { end = 0.3, step = 0.002, stop = "end" }
[output]
vorticity = true
profiles = [{ name = "a, \"b\"", from = [0, 0], to = [0.72, 0.96], points = 25 }]
)toml";

double drag_of(const std::string& text, const Overrides& overrides) {
  return run_case(parse_case(text, overrides), {.quiet = true}).bodies.at(0).cd.value();
}

}  // namespace

TEST_CASE("the vorticity of circular Couette flow converges, right up to the walls") {
  const auto errors = [](const char* refine) {
    const WrittenRun run(couette_gap, {refine});
    const std::vector<double> tag = run.field("tag");
    const std::vector<double> vorticity = run.field("vorticity");
    double largest = 0, sum = 0, count = 0;
    for (std::size_t i = 0; i < tag.size(); ++i) {
      if (tag[i] == 1) {
        REQUIRE(vorticity[i] == 0);
        continue;
      }
      const double error = std::abs(vorticity[i] + 2.0 / 3);
      largest = std::max(largest, error), sum += error, ++count;
    }
    return std::pair{largest, sum / count};
  };
  const auto [coarse_largest, coarse_mean] = errors("grid.refine=1");
  const auto [fine_largest, fine_mean] = errors("grid.refine=3");
  // First order in the cells at a wall, and so second order in the mean.
  CHECK(std::log(coarse_largest / fine_largest) / std::log(3) > 0.7);
  CHECK(std::log(coarse_mean / fine_mean) / std::log(3) > 1.7);
}

TEST_CASE("the vorticity beside a thin plate comes from the plate's own velocity") {
  const WrittenRun run(R"(
flow = { viscosity = 1 }
domain = { x = [0, 1], y = [-1, 1] }
grid = { spacing = 0.125, stretch = 1 }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "wall", y_max = "wall" }
body = [{ shape = "box", center = [0.5, 0.03], size = [3, 0.02], velocity = [1, 0] }]
time = { end = 2, step = 0.01, stop = "end" }
output = { vorticity = true }
)",
                       {});
  const std::vector<double> vorticity = run.field("vorticity");
  // The upper wall is within half a cell of a centre, and so counts as lying at y = 0.
  for (std::size_t i = 0; i < vorticity.size(); ++i)
    REQUIRE(std::abs(vorticity[i] - (run.centre(i)[1] > 0 ? 1 : -1 / 1.02)) < 1e-6);
}

TEST_CASE("the vorticity and Q of a linear flow are exact in 3D, on a stretched grid") {
  const WrittenRun run(R"(
flow = { viscosity = 1 }
domain = { x = [-1, 1], y = [-1, 1], z = [-1, 1] }
grid = { spacing = 0.2, cluster = { x = 2, z = 3 } }
body = [{ shape = "sphere", center = [0.05, 0, 0.1] }]
exact = { velocity = ["x + 2*y", "3*z - y", "5*x"] }
time = { end = 1e-9, step = 1e-9 }
output = { vorticity = true }
)",
                       {});
  const std::vector<double> tag = run.field("tag");
  const std::vector<double> vorticity = run.field("vorticity");
  const std::vector<double> q = run.field("q_criterion");
  for (std::size_t i = 0; i < tag.size(); ++i) {
    if (tag[i] == 1) continue;
    const Vec<3> found{vorticity[3 * i], vorticity[3 * i + 1], vorticity[3 * i + 2]};
    REQUIRE(norm(found - Vec<3>{-3, -5, -2}) < 1e-5);
    REQUIRE(std::abs(q[i] + 1) < 1e-5);
  }
  CHECK(read_file(run / "run/fields.xdmf").find("\"q_criterion\"") != std::string::npos);
}

TEST_CASE("in 2D the XDMF file gives each array the shape that it has") {
  const WrittenRun run(small_wake, {"time.steps=1", "output.vorticity=true"});
  const std::string shape = "Dimensions=\"" + std::to_string(run.setup.axes[1].cells()) + " " +
                            std::to_string(run.setup.axes[0].cells());
  const std::string xdmf = read_file(run / "run/fields.xdmf");
  for (const auto& [name, end] :
       {std::pair{"velocity", " 3\""}, {"vorticity", "\""}, {"tag", "\""}}) {
    const std::size_t item = xdmf.find("Dimensions=", xdmf.find(std::string("Name=\"") + name));
    CHECK(xdmf.substr(item).starts_with(shape + end));
  }
  CHECK(xdmf.find("2DRectMesh") != std::string::npos);
}

TEST_CASE("a profile follows the exact flow, has the walls' values, and is empty in a body") {
  const WrittenRun run(couette_gap, {"output.average_from=0.25", "output.fields=false"});
  const Table table = Table::from_csv(read_file(run / "run/profiles.csv"));
  REQUIRE(table.rows() == 25);
  CHECK(table.text(0, "profile") == "a, \"b\"");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto at = [&](const char* name) { return table(row, table.column(name)); };
    const double r = at("distance");
    CHECK(r == doctest::Approx(0.05 * row));
    CHECK(std::isnan(at("u")) == (row < 10 || row > 20));
    if (std::isnan(at("u"))) continue;
    // h^2 u'' / 2, with the inner wall's u'' = 16 / 3
    const double slack = row == 10 || row == 20 ? 1e-12 : 0.01;
    CHECK(norm(Vec<2>{at("u"), at("v")} - (1 / r - r) / 3 * Vec<2>{-0.8, 0.6}) < slack);
    CHECK(std::abs(at("mean_v") - 0.2 * (1 / r - r)) < 0.01);
  }
}

TEST_CASE("the plots hold the profiles, and the curves round a closed body end where they began") {
  const WrittenRun run(small_wake, {"body.0={shape=ellipse, size=[1.5, 0.5]}", "time.steps=2",
                                    "output.profiles=[{from=[1, -1], to=[1, 1], points=7}]"});
  const auto plots =
      nlohmann::json::parse(collect_plots([&] { draw_run_plots(run / "run"); }).at(0));
  std::map<std::string, nlohmann::json> curves;
  for (const auto& figure : plots.at("figures"))
    curves[figure.at("name")] = figure.at("panels").at(0).at("layers");
  for (const char* name : {"cp", "cf"}) {
    for (const char* axis : {"x", "y"}) {
      const std::vector<double> values = curves.at(name).at(0).at(axis);
      CHECK(values.front() == values.back());
    }
  }
  CHECK(curves.at("profiles").at(0).at("x").size() == 7);
}

TEST_CASE("a formula that is not a distance gives the drag of the built-in shape") {
  const std::string bounds = "bounds={x=[-1, 2], y=[-0.7, 0.9]";
  const auto same_drag = [&](const std::string& text, Overrides common, const std::string& body) {
    const double known = drag_of(text, common);
    common.insert(common.begin() + 1, "body.0={shape=formula, " + body + "}");
    const double error = std::abs(drag_of(text, common) / known - 1);
    CHECK(error < 1e-6);
  };
  const std::string disc = "inside='(exp(x^2 + y^2) - exp(0.25))*(3 + x)', " + bounds + "}";
  same_drag(small_wake, {"time.end=4"}, disc);
  same_drag(small_wake, {"time.end=1", "body.0.motion={displacement=[0, '0.2*sin(t)']}"}, disc);
  same_drag(small_wake, {"body.0={shape=box, size=1, angle=20}", "time.end=2"},
            "inside='max(x^2, y^2) - 0.25', angle=20, " + bounds + "}");
  same_drag(small_sphere, {"reference.area=1"},
            "inside='(x^2 + y^2 + z^2)^2 - 1/16', " + bounds + ", z=[-1, 1]}");
}

TEST_CASE("a periodic shape whose bounds are the domain's has no seam") {
  const std::string array = R"toml(
flow = { viscosity = 1, pressure_gradient = [-1, 0] }
domain = { x = [0, 1], y = [0, 1] }
grid = { spacing = 0.04 }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
body = [{ shape = "circle", center = [0.1, 0.05], diameter = 0.5 }]
time = { end = 0.05, step = 0.01 })toml";
  const std::string repeated =
      "body.0={shape=formula, inside='(x - 0.1 - rint(x - 0.1))^2 + (y - 0.05 - rint(y - 0.05))^2 "
      "- 1/16', "
      "bounds={x=[0, 1], y=[0, 1]}}";
  const auto flow = [&](const Overrides& overrides) {
    return run_case(parse_case(array, overrides), {.quiet = true}).mean_velocity.at(0);
  };
  CHECK(std::abs(flow({repeated}) / flow({}) - 1) < 1e-6);
}

TEST_CASE("a bad formula for a shape, or a bad profile, is refused with its cure") {
  const auto refused = [](const std::string& setting, const char* cure) {
    CHECK_THROWS_WITH_AS(parse_case(couette_gap, {setting}), doctest::Contains(cure), BadInput);
  };
  refused("body.1.inside=x^2 + y^2 < 1", "write a < b as a - b");
  refused("body.1.inside=1 - x^2 - y^2", "check the sign");
  refused("body.1.bounds.y=[-0.9, 1]", "body.1.bounds.y cuts the shape off");
  refused("body.1.inside=x^2 + y^2 - t", "motion");
  refused("body.1.inside=noise(x, y, 0)", "no wall");
  refused("body.1.bounds.z=[0, 1]", "domain.z");
  refused("body.1.bounds={x=[-1, 1]}", "bounds.y is missing");
  refused("output.profiles=[{from=[0, 0], to=[0, 2]}]", "outside the domain");
  refused("output.profiles=[{from=[0, 0]}]", "two different points");
  refused("output.profiles=[{from=[0, 0], to=[0, 1], point=3}]", "Did you mean 'points'");
  refused("output.profiles=[[0, 0], [0, 1]]", "list of lines");
  const Case setup = parse_case(couette_gap);
  CHECK(parse_case(resolved_toml(setup)).settings == setup.settings);
}
