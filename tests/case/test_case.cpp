#include <doctest/doctest.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <numbers>
#include <random>

#include "ghostcell/run/case.hpp"
#include "studies/case/formula.hpp"
#include "studies/case/keys.hpp"
#include "studies/cli/commands.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

using Words = std::vector<std::string>;

const std::string least_case =
    "[flow]\nreynolds = 100\n[domain]\nx = [-8, 12]\ny = [-10, 10]\n"
    "[grid]\nspacing = 0.1\n[time]\nend = 1\n";
const std::string circle_case = least_case + "[[body]]\nshape = \"circle\"\n";

std::string refusal(const std::string& toml, const Words& overrides = {}) {
  try {
    check_case(parse_case(toml, overrides));
  } catch (const BadInput& error) {
    return error.what();
  }
  return "accepted";
}

bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

std::string remarks(const Words& overrides) {
  const Case setup = parse_case(circle_case, overrides);
  std::string all;
  for (const Words& list :
       {setup.notes, wall_warnings(setup, case_walls(setup, make_problem<2>(setup)))}) {
    for (const std::string& sentence : list) all += sentence + "\n";
  }
  return all;
}

double asymmetry(const Axis& axis) {
  double largest = 0;
  for (int i = 0; i <= axis.cells(); ++i) {
    largest = std::max(
        largest, std::abs(axis.node(i) + axis.node(axis.cells() - i) - axis.low() - axis.high()));
  }
  return largest;
}

double distance_to_node(const Axis& axis, double x) {
  const int cell = axis.locate(x);
  return std::min(x - axis.node(cell), axis.node(cell + 1) - x);
}

struct CaseFolder {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("ghostcell cäse " + std::to_string(getpid()));
  CaseFolder() { std::filesystem::create_directories(path); }
  ~CaseFolder() { std::filesystem::remove_all(path); }
  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(path / name) << text;
    return (path / name).string();
  }
};

TEST_CASE("the paper's cases have its cell counts, on mirror-symmetric grids") {
  const Case cylinder = load_case("cylinder");
  const Case airfoil = load_case("airfoil");
  CHECK(cylinder.axes[0].cells() == 384);
  CHECK(cylinder.axes[1].cells() == 384);
  CHECK(airfoil.axes[0].cells() == 512);
  CHECK(airfoil.axes[1].cells() == 256);
  CHECK(asymmetry(cylinder.axes[1]) < 1e-12);
  CHECK(asymmetry(airfoil.axes[1]) < 1e-12);
  CHECK(asymmetry(load_case("cylinder", {"grid.spacing=0.037"}).axes[1]) < 1e-12);
}

TEST_CASE(
    "every built-in case takes a spacing and a Reynolds number, and its resolved file repeats it") {
  for (const std::string& name : builtin_case_names()) {
    CAPTURE(name);
    const Case setup = load_case(name);
    CHECK(setup.notes == Words{});
    const Case again = parse_case(resolved_toml(setup));
    CHECK(again.settings == setup.settings);
    CHECK(changed_settings(stored_settings(resolved_toml(setup), name), setup.settings).empty());
    for (int a = 0; a < setup.dimensions; ++a)
      CHECK(again.axes[a].nodes() == setup.axes[a].nodes());

    const std::string spacing = "grid.spacing=" + std::to_string(2.3 * setup.spacing[0]);
    const Case changed = load_case(name, {spacing, "flow.reynolds=37"});
    CHECK(changed.cells() < setup.cells());
    CHECK(changed.viscosity * 37 ==
          doctest::Approx(setup.reference.length * setup.reference.velocity));
  }
}

TEST_CASE("the default grid is even round the body, has a node at its centre, and repeats") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const Case setup =
        parse_case(circle_case, {"body.0.center=[" + std::to_string(share(random)) + "," +
                                     std::to_string(share(random)) + "]",
                                 "grid.spacing=" + std::to_string(0.02 + 0.1 * share(random))});
    const Case again = parse_case(resolved_toml(setup));
    for (int a = 0; a < 2; ++a) {
      const Axis& axis = setup.axes[a];
      const double centre = setup.bodies[0].pivot[a];
      CHECK(distance_to_node(axis, centre) < 1e-12);
      for (const double edge : {centre - 0.7, centre + 0.7}) {
        CHECK(axis.width(axis.locate(edge)) == doctest::Approx(setup.spacing[a]));
      }
      CHECK(again.axes[a].nodes() == axis.nodes());
    }
  }
  const Case wing =
      parse_case(circle_case, {"body.0={shape=naca, code=2412, angle=6}", "grid.spacing=0.013"});
  CHECK(asymmetry(wing.axes[1]) < 1e-12);
}

TEST_CASE("no cell at a side jumps in width, wherever the anchor lies") {
  std::mt19937 random(3);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 60; ++trial) {
    const double spacing = between(0.004, 0.01);
    const double anchor = between(0.15, 0.25);
    const double gap = trial % 2 == 0 ? 0 : between(0, 5 * spacing);
    const Case setup = load_case("dfg-2d1", {"grid.spacing=" + std::to_string(spacing),
                                             "grid.uniform.y=[" + std::to_string(gap) + ", " +
                                                 std::to_string(0.41 - gap) + "]",
                                             "grid.anchor.y=" + std::to_string(anchor)});
    const Axis& axis = setup.axes[1];
    double jump = 0;
    for (int i = 1; i < axis.cells(); ++i)
      jump = std::max(jump, std::abs(std::log(axis.width(i) / axis.width(i - 1))));
    CHECK(jump < std::log(1.0301));
    CHECK(distance_to_node(axis, anchor) < 1e-6);
    CHECK(axis.width(axis.locate(anchor)) == doctest::Approx(setup.spacing[1]).epsilon(1e-10));
  }
  const Case as_released = load_case(
      "dfg-2d1", {"grid.spacing=0.007", "grid.anchor.y=0.2031", "grid.remainder=end_cell"});
  const Axis& axis = as_released.axes[1];
  CHECK(axis.width(axis.cells() - 1) == doctest::Approx(0.41 - 0.2031 - 29 * 0.007));
}

TEST_CASE("the wall flux is conservative but in the paper's cases, and upwinding has a switch") {
  for (const std::string& name : builtin_case_names()) {
    const bool of_paper = name == "cylinder" || name == "airfoil";
    CHECK(load_case(name).wall_flux ==
          (of_paper ? WallFlux::interpolated : WallFlux::conservative));
  }
  CHECK(make_problem<2>(parse_case(circle_case)).wall_upwinding);
  CHECK_FALSE(
      make_problem<2>(parse_case(circle_case, {"method.wall_upwinding=false"})).wall_upwinding);
}

TEST_CASE("listed nodes may end a rounding away from the domain, and need no spacing") {
  const std::string listed =
      "flow.reynolds = 1\ntime.end = 1\ndomain = { x = [0, 1], y = [0, 6.283185307179586] }\n"
      "grid.nodes = { x = [1e-17, 0.25, 0.9999999999999999], y = [0, 2, 3.5, 6.28319] }";
  const Case setup = parse_case(listed);
  CHECK(setup.axes[0].nodes() == std::vector{0.0, 0.25, 1.0});
  CHECK(setup.axes[1].high() == 2 * std::numbers::pi);
  CHECK(setup.spacing == Vec<3>{0.25, 1.5, 0});
  CHECK(parse_case(resolved_toml(setup)).settings == setup.settings);
  CHECK(mentions(refusal(listed, {"grid.nodes.y=[0, 2, 6.28]"}),
                 "grid.nodes.y ends at 6.28, but domain.y ends at 6.283185307179586"));
  CHECK(mentions(refusal(listed, {"grid.nodes.x=[0.1, 0.5, 1]"}), "begins at 0.1"));
  CHECK(mentions(refusal(listed, {"grid.nodes.x=[0, 0.5, 0.4, 1]"}),
                 "node 1 is 0.5 and the next is 0.4"));
  CHECK(mentions(refusal(listed, {"grid.nodes={x=[0, 0.5, 1]}"}), "grid.spacing is missing"));
}

TEST_CASE("a formula has the functions of signed distances, and names one that it lacks") {
  const auto value = [](const std::string& text) { return Formula(text, 2)({-2.5, 4, 0}, 0); };
  CHECK(value("floor(x) + 10*ceil(x)") == -23);
  CHECK(value("mod(x, 2)") == 1.5);
  CHECK(value("hypot(3, y) + hypot(y, 4, 7)") == doctest::Approx(14));
  CHECK(value("clamp(x, -1, 1) + clamp(y, 0, 3) + clamp(y, 0, 9)") == 6);
  for (const auto& [text, words] : {std::pair{"sqrt(1 + clmap(x, 0, 1))", "no function 'clmap'"},
                                    {"erf (x)", "no function 'erf'"},
                                    {"sin (x)", "sin( without a blank"},
                                    {"pi(x + 1)", "product with *"},
                                    {"2.5(x + 1)", "product with *"}}) {
    CHECK_THROWS_WITH_AS(value(text), doctest::Contains(words), BadInput);
  }
}

TEST_CASE("a source that the cells' centres miss is warned of, with its true total") {
  // Centres lie at odd multiples of 0.05. Each of these has a total of 1.
  const auto of_source = [](const std::string& formula) {
    return remarks({"grid.stretch=1", "scalar.prandtl=1", "scalar.source='" + formula + "'"});
  };
  const auto bell = [](const std::string& width) {
    return "exp(-((x-3.05)^2 + (y-0.05)^2)/" + width + "^2)/pi/" + width + "^2";
  };
  const std::string narrow = of_source(bell("0.04"));  // one centre gives 0.01 / (pi 0.04^2) = 2
  CHECK(mentions(narrow, "a total of 2,"));
  CHECK(std::stod(narrow.substr(narrow.find("gives about ") + 12)) ==
        doctest::Approx(1).epsilon(0.005));
  CHECK(mentions(of_source("(hypot(x-3, y) < 0.05)/pi/0.05^2"), "a total of 0,"));
  CHECK(mentions(of_source("(t > 0.2)*(abs(x-3) < 0.075)/3"), "a total of 1.33,"));
  CHECK_FALSE(mentions(of_source(bell("0.1")), "does not resolve"));
  CHECK_FALSE(mentions(of_source("sin(3*x)*y + noise(x, y, 0)"), "does not resolve"));
  CHECK_FALSE(mentions(of_source("sin(3*x)*y + 1/(x^2 + y^2)"), "does not resolve"));
  CHECK(mentions(remarks({"grid.stretch=1", "flow.force=[0, '" + bell("0.04") + "']"}),
                 "flow.force along y near (3.05, 0.05)"));
}

TEST_CASE("the kinds of axis") {
  CHECK(parse_case(circle_case, {"grid.stretch=1"}).cells() == 200 * 200);
  const Case moved = load_case("cylinder", {"grid.uniform.y=[-0.803, 0.8]"});
  CHECK(distance_to_node(moved.axes[1], -0.803) < 1e-12);
  const Axis clustered = parse_case(least_case, {"grid.cluster.y=5"}).axes[1];
  CHECK(clustered.width(0) / 0.02 == doctest::Approx(1).epsilon(0.02));
  CHECK(clustered.width(clustered.cells() / 2) / 0.1 == doctest::Approx(1).epsilon(0.02));
  CHECK(parse_case(least_case, {"grid.nodes.y=[-10, 1, 10]"}).axes[1].nodes() ==
        std::vector<double>{-10, 1, 10});
}

TEST_CASE("bad input is refused with its key and cure") {
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"flow.reynlods=40"}, "Did you mean 'flow.reynolds'?"},
      {{"time.cfl=1"}, "Did you mean 'time.courant'?"},
      {{"flow.spacing=1"}, "Did you mean 'grid.spacing'?"},
      {{"body.angle=1"}, "Did you mean 'body.0.angle'?"},
      {{"boundary.xmin=wall"}, "Did you mean 'boundary.x_min'?"},
      {{"method.scheme=hcg"}, "Did you mean 'hgc'?"},
      {{"flow.reynolds"}, "KEY=VALUE"},
      {{"flow=3"}, "flow is a table"},
      {{"flow.reynolds=-1"}, "flow.reynolds must be positive"},
      {{"flow.reynolds=nan"}, "flow.reynolds must be finite"},
      {{"time.end=inf"}, "time.end must be finite"},
      {{"grid.spacing=0,1"}, "decimal point"},
      {{"grid.stretch=0.9"}, "grid.stretch must be from 1"},
      {{"domain.x=[3, 1]"}, "low < high"},
      {{"format=2"}, "newer"},
      {{"body.0.center=[50, 0]"}, "body.0 lies outside the domain"},
      {{"body.0.diameter=0.01"}, "too small for the grid"},
      {{"body.0.chord=2"}, "body.0.chord does not apply"},
      {{"body.2.shape=circle"}, "bodies count from 0"},
      {{"body.0.shape=sphere"}, "domain.z"},
      {{"body.0.scalar.value=1"}, "[scalar]"},
      {{"body.0={shape=naca, code=12}"}, "body.0.code"},
      {{"body.0={shape=file, path=absent.dat}"}, "cannot be found"},
      {{"boundary.y_min=periodic"}, "boundary.y_max must be periodic"},
      {{"boundary.x_max=wall"}, "no way out"},
      {{"boundary.z_min=wall"}, "add domain.z"},
      {{"boundary.x_max.sponge=15"}, "reaches a body"},
      {{"boundary.x_min.velocity=[1 + q, 0]"}, "'q' is unknown"},
      {{"boundary.x_min.velocity=[sqrt(y), 0]"}, "is not finite at"},
      {{"boundary.x_min.velocity=[\"1,5\", 0]"}, "decimal point"},
      {{"flow.force=[\"x=1\", 0]"}, "right side"},
      {{"flow.force=[" + std::string(60, '(') + "1" + std::string(60, ')') + ", 0]"}, "nests"},
      {{"grid.spacing=1e-7", "grid.stretch=1"}, "GB of memory"},
      {{"output.probes=[[0, 0]]"}, "output.probes"},
      {{"output.probes=[[99, 0]]"}, "outside the domain"},
      {{"output.probes=[1, 0]"}, "list of points"},
  };
  for (const auto& [overrides, expected] : cases) {
    const std::string message = refusal(circle_case, overrides);
    const std::string context = overrides[0] + " gave: " + message;
    CHECK_MESSAGE(mentions(message, expected), context);
  }
  CHECK(refusal(circle_case) == "accepted");
  CHECK(mentions(refusal("format = 2\nfuture_key = 1"), "newer"));
  CHECK(mentions(refusal("[flow]\nreynolds = 1"), "is missing"));
  CHECK(mentions(refusal("[flow]\nreynolds = 1,5"), "case:2:"));
  CHECK(mentions(refusal("[flow]\nreynolds = 1\nviscosity = 1"),
                 "case:3: flow.viscosity is given as well"));
  CHECK(mentions(refusal(least_case + "[body]\nshape = \"circle\""), "[[body]]"));
  CHECK(mentions(refusal(least_case + "[outptu]"),
                 "case:10: unknown key 'outptu'. Did you mean 'output'?"));
}

TEST_CASE("--set replaces what it contradicts, and reaches into lists") {
  const Case setup =
      load_case("airfoil", {"flow.viscosity=0.5", "time.step=0.1", "body.0.code=0012",
                            "body.0.position.1=0.25", "boundary.y_min=wall"});
  CHECK(setup.reynolds == 2);
  CHECK(setup.time.step == 0.1);
  CHECK(setup.bodies[0].pivot[1] == 0.25);
  CHECK(setup.sides[2].type == SideType::wall);
  CHECK(mentions(resolved_toml(setup), "code = \"0012\""));

  const Case box = load_case("cylinder", {"body.0.shape=box", "body.0.size=1"});
  REQUIRE(box.notes.size() == 1);
  CHECK(mentions(box.notes[0], "body.0.diameter"));

  const auto changes = changed_settings(load_case("cylinder").settings,
                                        load_case("cylinder", {"time.end=7"}).settings);
  REQUIRE(changes.size() == 1);
  CHECK(changes[0].key == "time.end");
  CHECK(changes[0].after == "7");
}

TEST_CASE("formulas") {
  CHECK(Formula("-2^2 + log(exp(3)) + cos(pi)", 2)({}, 0) == doctest::Approx(-2));
  CHECK(Formula("x <= 1 ? y : t", 2)({2, 3, 0}, 5) == 5);
  const Formula noise("noise(x, y, z)", 3);
  double mean_square = 0;
  for (int i = 0; i < 3000; ++i) mean_square += std::pow(noise({0.1 * i, 1, 2}, 0), 2) / 3000;
  CHECK(3 * mean_square == doctest::Approx(1).epsilon(0.03));

  const Problem<2> problem = make_problem<2>(
      parse_case(least_case, {"boundary.x_min.velocity=[1-y^2/100, 0]", "flow.force=[0, sin(t)]",
                              "flow.pressure_gradient=[-2, 0]", "initial.velocity=[0, 0]"}));
  CHECK(problem.sides[0].velocity({0, 5}, 0) == Vec<2>{0.75, 0});
  CHECK(problem.sides[0].velocity.varies_until == 0);
  CHECK(!problem.sides[0].velocity.uniform);
  CHECK(problem.force({}, 1) - problem.mean_pressure_gradient == Vec<2>{2, std::sin(1.0)});
  CHECK(problem.force.uniform);
  CHECK(std::isinf(problem.force.varies_until));
  CHECK(static_cast<bool>(problem.initial_velocity));
}

TEST_CASE("only a flow that can shed is disturbed, and only briefly") {
  CHECK(load_case("cylinder", {"flow.reynolds=40"}).disturbance == 0);
  for (const char* steady : {"airfoil", "sphere", "dfg-2d1"})
    CHECK(load_case(steady).disturbance == 0);
  CHECK(parse_case(circle_case, {"body.0.center=[0, -10]"}).disturbance == 0);
  const GivenVector<2> wall = make_problem<2>(load_case("dfg-2d2")).obstacles[0].velocity;
  CHECK(wall({0.25, 0.2}, 0.1)[1] == doctest::Approx(0.5));
  CHECK(norm(wall({0.25, 0.2}, 0)) == 0);
  CHECK(norm(wall({0.25, 0.2}, wall.varies_until)) == 0);
}

TEST_CASE("blockage counts each shadow once") {
  CHECK(blockage(parse_case(circle_case)) == doctest::Approx(1.0 / 20));
  CHECK(blockage(parse_case(circle_case, {"body.1={shape=circle, center=[3, 0.5]}"})) / 0.075 ==
        doctest::Approx(1).epsilon(0.01));
  CHECK(blockage(load_case("sphere")) * 256 / (std::numbers::pi / 4) ==
        doctest::Approx(1).epsilon(0.02));
}

TEST_CASE("doubtful set-ups are warned of, and a sound one is not") {
  CHECK(remarks({}).empty());
  CHECK(mentions(remarks({"domain.y=[-2, 2]"}), "blockage is 25.0 %"));
  CHECK(mentions(remarks({"method.scheme=cgc", "grid.spacing=0.015"}), "stability limit of 0.765"));
  CHECK(remarks({"flow.reynolds=400", "grid.spacing=0.04"}).empty());
  CHECK(mentions(remarks({"flow.reynolds=400", "grid.spacing=0.04", "method.scheme=hgc_quadratic"}),
                 "not resolved"));
  CHECK(mentions(remarks({"grid.uniform.x=[4, 5]"}), "stretched part"));
  CHECK(mentions(remarks({"boundary.x_min.velocity=[-1, 0]"}), "points out"));
  CHECK(mentions(remarks({"body.1={shape=circle, center=[1.02, 0]}", "grid.spacing=0.04"}),
                 "A spacing of"));
  CHECK(mentions(remarks({"body.0.diameter=3"}), "reference.length"));
  CHECK(mentions(remarks({"body.0={shape=box, size=[0.03, 1], angle=20}"}), "A spacing of"));
}

TEST_CASE("a geometry file is found beside its case, and a change to it is noticed") {
  const CaseFolder folder;
  folder.write("a \"kite\".dat", "1 0\n0.3 0.3\n0 0\n0.3 -0.3\n1 0\n");
  const std::string file =
      folder.write("kite.toml", "\xEF\xBB\xBF" + least_case +
                                    "[[body]]\r\nshape = \"file\"\r\npath = 'a \"kite\".dat'\r\n");
  const Case setup = load_case(file);
  CHECK(parse_case(resolved_toml(setup)).settings == setup.settings);
  folder.write("a \"kite\".dat", "1 0\n0.3 0.4\n0 0\n0.3 -0.3\n1 0\n");
  const auto changes =
      changed_settings(stored_settings(resolved_toml(setup), ""), load_case(file).settings);
  REQUIRE(!changes.empty());
  CHECK(changes[0].key == "body.0.checksum");
}

TEST_CASE("init writes a case that inspect accepts, and overwrites nothing") {
  const CaseFolder folder;
  const std::string name = (folder.path / "wake").string();
  CHECK(run_program({"init", name}) == exit_done);
  CHECK(run_program({"inspect", name + ".toml"}) == exit_done);
  folder.write("wake.toml", "mine");
  CHECK(run_program({"init", name}) == exit_bad_input);
  CHECK(read_file(name + ".toml") == "mine");
  CHECK(run_program({"inspect", "cylinder", "--jsno"}) == exit_bad_input);
  CHECK(run_program({"inspcet"}) == exit_bad_input);
}

TEST_CASE("the manual lists exactly the keys, with their defaults, and every built-in case") {
  const std::string manual = read_file(GHOSTCELL_CASES_PAGE);
  for (const CaseKey& key : case_keys()) {
    std::string row = "\n| `" + std::string(key.pattern) + "` | ";
    if (!key.fallback.empty()) row += "`" + std::string(key.fallback) + "` |";
    CHECK_MESSAGE(mentions(manual, row), row);
  }
  for (const std::string& name : builtin_case_names())
    CHECK_MESSAGE(mentions(manual, "\n| `" + name + "` |"), name);
  std::size_t rows = 0;
  for (auto at = manual.find("\n| `"); at != std::string::npos; at = manual.find("\n| `", at + 1))
    ++rows;
  CHECK(rows == case_keys().size() + builtin_case_names().size());
}

}  // namespace
}  // namespace ghostcell
