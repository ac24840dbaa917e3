// Both commands, on flows of a few hundred cells.
#include <doctest/doctest.h>

#include "ghostcell/recon/basics.hpp"
#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/cli/commands.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/reproduce.hpp"
#include "studies/sweep/results.hpp"
#include "studies/sweep/sweep.hpp"
#include "tests/campaigns/workplace.hpp"

using namespace ghostcell;
using namespace ghostcell::test;

namespace {

Words four_runs(const Words& more = {}) {
  Words all{"--vary", "flow.reynolds=10,20", "--vary", "method.scheme=hgc,cgc_es"};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

}  // namespace

TEST_CASE("a sweep gives the rows of single runs: on any threads, in parts, or from a file") {
  const Workplace place;
  REQUIRE(place.sweep("one", four_runs({"--threads", "1"})) == 0);
  const std::string results = place.results("one");
  CHECK(results.starts_with("flow.reynolds,method.scheme,status,cd,cl,strouhal,alpha_max,"));
  RunOptions quietly;
  quietly.quiet = true;
  const RunSummary alone =
      run_case(load_case(place.folder / "tiny.toml", {"method.scheme=cgc_es"}), quietly);
  CHECK(Table::from_csv(results).numbers("cd").at(3) == alone.bodies.at(0).cd.value_or(0));
  CHECK(holds(results, ",'=<script>"));
  CHECK(holds(read_file(place.folder / "one/report.html"), "The pictures are missing"));
  CHECK(!holds(read_file(place.folder / "one/report.html"), "<script"));

  REQUIRE(place.sweep("three", four_runs({"--threads", "3"})) == 0);
  CHECK(place.results("three") == results);

  REQUIRE(place.sweep("parts", four_runs({"--part", "2/3"})) == 0);
  CHECK(place.sweep("parts", four_runs({"--merge"})) == 1);
  CHECK(holds(place.results("parts"), "pending"));
  REQUIRE(place.sweep("parts", four_runs({"--part", "1/3"})) == 0);
  REQUIRE(place.sweep("parts", four_runs({"--part", "3/3"})) == 0);
  CHECK(place.sweep("parts", four_runs({"--merge"})) == 0);
  CHECK(place.results("parts") == results);

  write_file(place.folder / "campaign.toml",
             "case = 'tiny.toml'\n[set]\ntime.end = 1.0\ndomain.x = [-3, 6]\n[vary]\n"
             "flow.reynolds = 'lin:10:20:2'\n'method.scheme' = ['hgc', 'cgc_es']\n");
  REQUIRE(place.sweep("file", {}, "campaign.toml") == 0);
  CHECK(place.results("file") == results);
}

TEST_CASE("a sweep goes on where it stopped, and never mixes two cases") {
  const Workplace place;
  REQUIRE(place.sweep("out", four_runs()) == 0);
  const std::string results = place.results("out");
  const fs::path runs = place.folder / "out/runs";
  const auto written = fs::last_write_time(runs / "reynolds=10,scheme=hgc/summary.json");

  // What a kill leaves at three moments: after a run's output, during it, and before it.
  fs::remove(runs / "reynolds=10,scheme=cgc_es/finished.json");
  fs::remove(runs / "reynolds=20,scheme=hgc/finished.json");
  fs::remove(runs / "reynolds=20,scheme=hgc/summary.json");
  write_file(runs / "reynolds=20,scheme=hgc/forces.csv", "time,st");
  fs::remove_all(runs / "reynolds=20,scheme=cgc_es");
  REQUIRE(place.sweep("out", four_runs()) == 0);
  CHECK(place.results("out") == results);
  CHECK(fs::last_write_time(runs / "reynolds=10,scheme=hgc/summary.json") == written);

  const Words other_values{"--vary", "flow.reynolds=30", "--vary", "method.scheme=hgc",
                           "--set",  "time.end=2"};
  for (const Words& changed : {four_runs({"--set", "time.end=2"}), other_values}) {
    CHECK_THROWS_WITH_AS(place.sweep("out", changed), doctest::Contains("time.end"), BadInput);
  }
  CHECK_THROWS_AS(place.sweep("out", {"--vary", "time.courant=1"}), BadInput);
  CHECK_THROWS_AS(place.sweep(".", four_runs()), BadInput);
  write_file(place.folder / "out/campaign.json", R"({"format": 2})");
  CHECK_THROWS_WITH_AS(place.sweep("out", four_runs()), doctest::Contains("newer"), BadInput);
  CHECK(place.results("out") == results);
}

TEST_CASE("a damaged run is set aside and made again, and an earlier release's runs are merged") {
  const Workplace place;
  REQUIRE(place.sweep("out", four_runs()) == 0);
  const std::string results = place.results("out");
  const fs::path runs = place.folder / "out/runs";
  write_file(runs / "reynolds=10,scheme=hgc/summary.json", "{");
  fs::remove(runs / "reynolds=20,scheme=hgc/finished.json");
  write_file(runs / "reynolds=20,scheme=hgc/checkpoint.h5", "cut short");
  std::filesystem::resize_file(runs / "reynolds=10,scheme=cgc_es/case.toml", 200);
  write_file(runs / "reynolds=20,scheme=cgc_es/finished.json", R"({"format": null})");
  CHECK(place.sweep("out", four_runs({"--merge"})) == 1);
  REQUIRE(place.sweep("out", four_runs()) == 0);
  CHECK(place.results("out") == results);
  CHECK(read_file(runs / "reynolds=10,scheme=hgc.damaged/summary.json") == "{");

  write_file(runs / "reynolds=10,scheme=hgc/finished.json", R"({"format": 1, "version": "0.0.1"})");
  CHECK(place.sweep("out", four_runs({"--merge"})) == 0);
  CHECK(place.results("out") == results);
  fs::remove_all(runs / "reynolds=20,scheme=hgc");
  CHECK_THROWS_WITH_AS(place.sweep("out", four_runs()), doctest::Contains("0.0.1"), BadInput);
}

TEST_CASE("paired keys change together, and a report shows only what varies") {
  const Workplace place;
  REQUIRE(place.sweep("out", four_runs({"--pair", "method.scheme,flow.reynolds"})) == 0);
  const Table results = Table::from_csv(place.results("out"));
  REQUIRE(results.rows() == 2);
  CHECK(results.text(1, "flow.reynolds") == "20");
  CHECK(results.text(1, "method.scheme") == "cgc_es");
  CHECK(!fs::exists(place.folder / "out/figures/stability_map.csv"));
  CHECK(!holds(read_file(place.folder / "out/report.html"), "<th>cl</th>"));
  for (const char* bad :
       {"flow.reynolds", "flow.reynolds,time.end", "flow.reynolds,flow.reynolds"}) {
    CHECK_THROWS_AS(place.sweep("bad", four_runs({"--pair", bad})), BadInput);
  }
}

TEST_CASE("nothing is written before every combination has been checked") {
  const Workplace place;
  CHECK_THROWS_WITH_AS(place.sweep("out", {"--vary", "flow.reynolds=10,-1"}),
                       doctest::Contains("reynolds=-1"), BadInput);
  CHECK(place.sweep("out", four_runs({"--dry-run"})) == 0);
  write_file(place.folder / "bad.toml", "case = 'tiny.toml'\n[vary]\nflow.reynolds = 3\n");
  CHECK_THROWS_WITH_AS(place.sweep("out", {}, "bad.toml"), doctest::Contains("line 3"), BadInput);
  write_file(place.folder / "bad.toml", "format = '1'\ncase = 'tiny.toml'\n");
  CHECK_THROWS_WITH_AS(place.sweep("out", {}, "bad.toml"), doctest::Contains("quotes"), BadInput);
  CHECK(!fs::exists(place.folder / "out"));
}

TEST_CASE("a run that diverges is a row, and the report carries its pictures") {
  const Workplace place(true);
  REQUIRE(place.sweep("out", {"--vary", "time.step=0.05,2", "--set", "time.end=40", "--set",
                              "flow.reynolds=100", "--set", "time.steps=40"}) == 0);
  const Table results = Table::from_csv(place.results("out"));
  CHECK(results.text(1, "status") == "diverged");
  CHECK(results.text(1, "cd").empty());
  CHECK(holds(read_file(place.folder / "out/report.html"), "data:image/png;base64,iVBORw0KGgo"));
  CHECK(read_file(place.folder / "out/figures/stability_map.pdf").starts_with("%PDF"));
}

TEST_CASE("the grid study of a sweep finds second order in a decaying shear flow") {
  const Workplace place;
  write_file(place.folder / "shear.toml", R"toml(
flow = { viscosity = 0.01 }
domain = { x = [0, 1], y = [0, 1] }
boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
initial = { velocity = ["sin(2*pi*y)", 0] }
time = { end = 1, step = 0.02 }
)toml");
  REQUIRE(place.sweep("out", {"--vary", "grid.spacing=0.1,0.0625,0.04"}, "shear.toml") == 0);
  const std::string csv = read_file(place.folder / "out/figures/grid_study.csv");
  const Table study = Table::from_csv(csv);
  const double exact = 0.25 * std::exp(-0.08 * std::pow(std::acos(-1.0), 2));
  CHECK(study.numbers("observed order").at(0) == doctest::Approx(2).epsilon(0.02));
  CHECK(std::abs(study.numbers("extrapolated").at(0) - exact) <
        0.05 * std::abs(study.numbers("value").at(0) - exact));
}

TEST_CASE("every item of reproduce writes its section from real runs") {
  const Workplace place;
  // The items look their runs up by job, so each is handed the same run of a few steps.
  Job tiny{"tiny", place.folder / "tiny.toml", {}};
  std::vector<BatchRun> made = plan_batch({tiny}, place.folder, 1);
  run_batch(all_runs(made), {});
  const std::vector<Item> items = choose_items({});
  std::vector<BatchRun> runs;
  for (const Job& job : jobs_of(items, true)) {
    CHECK_NOTHROW(load_case(job.base, job.settings));
    runs.emplace_back(made[0]).job = job;
  }
  for (const Job& job : jobs_of(items, false)) CHECK_NOTHROW(load_case(job.base, job.settings));
  const Reproduction result = reproduce_items(items, runs, {.quick = true});
  CHECK(result.overview.rows() == items.size());
  const std::string verdicts = result.verdicts.csv();
  CHECK(holds(verdicts, "figure-4,Neumann wall,exact for a bilinear field"));
  for (std::size_t row = 0; row < result.verdicts.rows(); ++row) {
    const std::string item = result.verdicts.text(row, "item");
    const std::string subject = result.verdicts.text(row, "subject");
    const std::string verdict = result.verdicts.text(row, "verdict");
    // That run is sound, whatever its scheme, and far too short to have the paper's drag.
    if (subject == "CGC: stable") CHECK(verdict == "differs");
    if (subject == "Re 100, HGC: total drag") CHECK(verdict == "not tested");
    if (item == "figure-1" || item == "figure-4") CHECK(verdict == "reproduced");
  }
}

TEST_CASE("reproduce runs one item alone, and keeps the quick and full versions apart") {
  const Workplace place;
  const std::string out = place.folder / "out";
  REQUIRE(reproduce_command({"figure-1", "--quick", "--out", out}) == 0);
  CHECK(holds(read_file(out + "/report.html"), "Quick version"));
  CHECK(fs::file_size(out + "/figures/figure_1.csv") > 1000);
  CHECK_THROWS_AS(reproduce_command({"figure-1", "--out", out}), BadInput);

  const std::string expected = place.folder / "expected.csv";
  const std::string junit = place.folder / "junit.xml";
  const Words again{"figure-1", "--quick", "--out", out, "--expect", expected, "--junit", junit};
  std::string verdicts = read_file(out + "/verdicts.csv");
  write_file(expected, verdicts);
  CHECK(reproduce_command(again) == 0);
  write_file(expected, verdicts.replace(verdicts.find("reproduced"), 10, "differs"));
  CHECK(reproduce_command(again) == 1);
  CHECK(holds(read_file(junit), R"(tests="2" failures="1")"));
}
