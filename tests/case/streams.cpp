// The stream of a case, its sides and its boundary layers; and limits on what is read.
#include <doctest/doctest.h>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"
#include "studies/output/files.hpp"
#include "tests/run/scratch.hpp"

namespace ghostcell {
namespace {

const std::string open_stream = R"(
flow = { reynolds = 100 }
domain = { x = [-10, 10], y = [-10, 10] }
grid = { spacing = 0.08, stretch = 1.2 }
body = [{ shape = "circle" }]
time = { end = 1 }
)";

std::string doubts_of(const std::vector<std::string>& overrides) {
  const Case setup = parse_case(open_stream, overrides);
  std::string all;
  for (const std::string& one : wall_warnings(setup, case_walls(setup, make_problem<2>(setup))))
    all += one + "\n";
  return all;
}

Vec<3> stream_of(const std::vector<std::string>& overrides) {
  return parse_case(open_stream, overrides).stream.direction;
}

}  // namespace

TEST_CASE("the stream is that of the strongest inflow, or else of what drives an open axis") {
  CHECK(stream_of({}) == Vec<3>{1, 0, 0});
  CHECK(stream_of({"boundary={x_min={type=inflow, velocity=[0, -1]}, x_max=slip, y_max=inflow, "
                   "y_min=outflow}"}) == Vec<3>{0, -1, 0});
  const std::string periodic = "boundary={x_min=wall, x_max=wall, y_min=periodic, y_max=periodic}";
  CHECK(stream_of({periodic, "flow.pressure_gradient=[5, 2]"}) == Vec<3>{0, -1, 0});
  CHECK(stream_of({periodic, "flow.force=[0, sin(pi*x/10)]"}) == Vec<3>{});
}

TEST_CASE("the start-up spin lies across the stream, and only a given zero declines the test") {
  const Case setup =
      parse_case(open_stream, {"domain.z=[-3, 6]", "body.0.shape=sphere", "flow.reynolds=250",
                               "boundary={x_min=slip, x_max=slip, z_min=inflow, z_max=outflow}"});
  CHECK(norm(make_problem<3>(setup).obstacles[0].velocity({0, 0, 0.5}, 1)) == doctest::Approx(0.5));
  const Case pair =
      parse_case(open_stream, {"flow.reynolds=40", "body.1={shape=circle, center=[0, 1.5]}"});
  CHECK(pair.test_stability);
  CHECK(parse_case(resolved_toml(pair)).test_stability);
  CHECK_FALSE(parse_case(resolved_toml(pair), {"flow.disturbance=0"}).test_stability);
}

TEST_CASE("doubtful sides are named, and no default sponge lies on a wall") {
  CHECK(doubts_of({}).empty());
  const std::string inclined = "boundary.x_min.velocity=[1, 0.1]";
  CHECK(doubts_of({inclined}).find("through the slip side y_min") != std::string::npos);
  CHECK(doubts_of({inclined, "boundary.y_min=periodic", "boundary.y_max=periodic"}).empty());
  CHECK(doubts_of({"domain.x=[-10, 2]"}).find("outlet at x_max") != std::string::npos);
  const std::string plate = "body.0={shape=box, center=[6, 0], size=[12, 0.3]}";
  CHECK(parse_case(open_stream, {plate}).sides[1].sponge == 0);
  CHECK(doubts_of({plate, "boundary.x_max.sponge=2"}).find("on a wall") != std::string::npos);
}

TEST_CASE("the spacing that a warning about a boundary layer names is enough") {
  for (std::vector<std::string> overrides : {std::vector<std::string>{"flow.reynolds=700"},
                                             {"scalar.prandtl=50", "body.0.scalar.value=1"}}) {
    const std::string doubts = doubts_of(overrides);
    const std::size_t at = doubts.find("A spacing of ");
    REQUIRE(at != std::string::npos);
    overrides.push_back("grid.spacing=" + std::to_string(std::stod(doubts.substr(at + 13))));
    CHECK(doubts_of(overrides).empty());
  }
  CHECK(doubts_of({"scalar.prandtl=50"}).empty());  // an insulated wall has no layer of the scalar
}

TEST_CASE("a chained comparison and a key without end are refused") {
  CHECK_THROWS_WITH(Formula("0.25 < y < 0.75", 2), doctest::Contains("&&"));
  CHECK_THROWS(Formula("1 >= abs(y) + 1 > 0 ? 1 : 0", 2));
  CHECK(Formula("0.25 < y && y < 0.75 ? (x < 1) : x > 2", 2)({0, 0.5, 0}, 0) == 1);
  std::string deep;
  for (int part = 0; part < 50000; ++part) deep += part % 2 == 0 ? "a." : "\"=,\".";
  CHECK_THROWS_WITH(parse_case("\n" + deep + "a = 1"), doctest::Contains(":2: cannot read"));
  CHECK_THROWS_WITH(parse_case("l\u00e4nge = 1"), doctest::Contains("beyond ASCII"));
  CHECK_THROWS_WITH(parse_case("a = 0.'\u03a9'"), doctest::Contains("beyond ASCII"));
  CHECK_THROWS_WITH(parse_case(open_stream, {"title=\xE4"}), doctest::Contains("UTF-8"));
  CHECK_NOTHROW(parse_case(
      "title='\u03a9' # \u03a9\nbody=[{shape='circle',center=[0,0],name=\"\u03a9\"}, # \u03a9\n]"
      "\nflow.reynolds=1\ndomain={x=[-2,2],y=[-2,2]}\ngrid.spacing=0.1\ntime.end=1"));
  CHECK_THROWS_WITH(parse_case("[=]"), doctest::Contains("needs a name"));
  CHECK_THROWS_WITH(parse_case("[" + deep + "a]"), doctest::Contains("nested"));
  CHECK_THROWS_WITH(parse_case(open_stream, {std::string(50000, '.') + "=1"}),
                    doctest::Contains("nested"));
  CHECK_NOTHROW(
      parse_case("title = '" + std::string(40, '.') + "' # " + std::string(40, '.') + open_stream));
}

TEST_CASE("the memory limit is the least on the way up from the job's own control group") {
  const Scratch root;
  make_folder(root / "slurm/job/step");
  write_file(root / "slurm/job/step/memory.max", "max\n");
  write_file(root / "slurm/job/memory.max", "4000\n");
  write_file(root / "unified", "0::/slurm/job/step\n");
  CHECK(control_group_limit(root / "unified", root / "") == 4000);
  make_folder(root / "memory/job");
  write_file(root / "memory/job/memory.limit_in_bytes", "3000\n");
  write_file(root / "split", "7:cpu,cpuacct:/slurm/job\n5:memory:/job\n");
  CHECK(control_group_limit(root / "split", root / "") == 3000);
  CHECK(std::isinf(control_group_limit(root / "absent", root / "")));
}

}  // namespace ghostcell
