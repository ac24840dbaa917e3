// Paths from tables, as programs and spreadsheets save them.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <numbers>

#include "ghostcell/run/case.hpp"
#include "studies/output/files.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;
using doctest::Approx;

namespace {

Case case_with_table(const std::string& table) {
  const Scratch scratch;
  write_file(scratch / "path.csv", table);
  return parse_case(R"(flow = { reynolds = 10 }
domain = { x = [-4, 4], y = [-4, 4] }
grid = { spacing = 0.1 }
time = { end = 2 }
body = [{ shape = "circle" }])",
                    {"body.0.motion.table=" + (scratch / "path.csv").string()});
}

Motion<2> motion_in_table(const std::string& table) {
  return make_problem<2>(case_with_table(table)).obstacles[0].motion.value();
}

}  // namespace

TEST_CASE("a table gives the same path however it was saved") {
  for (const char* table :
       {"time,y\n0,0\n0.5,0.125\n1.5,3.375\n2,8\n",
        "\xEF\xBB\xBFsep=;\r\nTime [s];Y "
        "[m];;\r\n0;0;;\r\n0,5;0,125;;\r\n;;;\r\n1,5;3,375\r\n2;8\r\n",
        "A path in time and y, as we measured "
        "it\n\n\"\",\"y\",\"t\"\n,m,s\n1,0,0\n2,\"0,125\",\"0,5\"\n"
        "3,\"3,375\",\"1,5\"\n4,8,2\nTotal,11.5,\n",
        "# t (s)  x  y\n0 0 0\n5e-1 0 1.25D-1\n# half way\n1.5  0  3.375\n1.5 0 3.375\n2\t0\t+8",
        "time\ty\tremark\n2\t8\tend\n1.5\t3.375\t\n0.5\t0.125\n0\t0\tstart\n"}) {
    const Motion<2> motion = motion_in_table(table);
    for (const double time : {0.2, 1.0, 1.9})
      CHECK_MESSAGE(motion.displacement(time)[1] == Approx(std::pow(time, 3)), table);
  }
  CHECK(motion_in_table("t,rotation (rad)\n0,0\n2,1\n").rotation(1) ==
        Approx(90 / std::numbers::pi));
}

TEST_CASE("a table's acceleration is continuous, and rounded places get a warning") {
  const auto sine = [](int digits) {
    std::string table = "time,x\n";
    for (int row = 0; row <= 40; ++row)
      table += fmt::format("{},{:.{}f}\n", row / 20.0, std::sin(row / 20.0), digits);
    return table;
  };
  const Motion<2> motion = motion_in_table(sine(12));
  const auto x = [&](double time) { return motion.displacement(time)[0]; };
  for (const double time : {0.01, 0.999, 1.001, 1.024, 1.99})
    CHECK((x(time + 1e-4) - 2 * x(time) + x(time - 1e-4)) / 1e-8 ==
          Approx(-std::sin(time)).epsilon(1e-3));
  CHECK(case_with_table(sine(12)).notes.empty());
  CHECK(case_with_table(sine(3)).notes.at(0).find("more digits") != std::string::npos);
}

TEST_CASE("a table that cannot be read is refused, with its line") {
  for (const auto& [table, expected] : std::initializer_list<std::pair<const char*, const char*>>{
           {"0,0\n2,1\n", "no header"},
           {"time,x,y\n0,0,0\n1,,1\n2,1,1\n", "path.csv:3: x is empty"},
           {"time,x\n0,0\n1,#N/A\n2,1\n", "path.csv:3: x is '#N/A'"},
           {"time,x\n0,0\n,1\n2,1\n", "path.csv:3: this row has no time"},
           {"time,x\n0,0\n1,0,5\n2,1\n", "path.csv:3: this row has 3 fields"},
           {"time;x\n0;0,5\n2;1.234\n", "path.csv:3: x is '1.234'"},
           {"time,x\n0,0\n1.5,1\n1,2\n2,1\n", "path.csv:4: the time 1"},
           {"time,x,X\n0,0,0\n2,1,1\n", "two columns"},
           {"time,z\n0,0\n2,1\n", "in 2D"},
           {"time,x\n0,0\n1,1\n", "change time.end"}}) {
    CHECK_THROWS_WITH(case_with_table(table), doctest::Contains(expected));
  }
}
