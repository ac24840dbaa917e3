// Files that earlier releases stored still open. stored/VERSION holds what that version wrote for
//   ghostcell run case.toml --out run
//   ghostcell sweep campaign.toml --out sweep
#include <doctest/doctest.h>

#include "ghostcell/cli.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/output/files.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

namespace {

struct Released : Scratch {
  Released() {
    std::filesystem::copy(GHOSTCELL_STORED "/0.1.0", *this / "",
                          std::filesystem::copy_options::recursive);
  }
};

}  // namespace

TEST_CASE("a released case, summary and field open") {
  const Released files;
  const Case resolved = load_case(files / "run/case.toml");
  const Case given = load_case(files / "case.toml", {"method.wall_flux=interpolated"});
  CHECK(changed_settings(resolved.settings, given.settings).empty());
  const RunSummary stored = read_summary(files / "run/summary.json");
  CHECK(stored.cells == resolved.cells());
  CHECK(stored.sides.at(0).nusselt);
  CHECK_FALSE(stored.sides.at(0).flux);

  const std::string from = "initial.from='" + (files / "run").string() + "'";
  Run run(load_case(files / "case.toml", {from}), {.quiet = true});
  const std::vector<double> scalar = read_field_array(files / "run/fields.h5", "scalar");
  const RunField field = run.field("scalar");
  CHECK(field.data[10 * field.strides[0] + 6 * field.strides[1]] ==
        doctest::Approx(scalar.at(10 + 6 * field.shape[0])).epsilon(1e-12));
}

TEST_CASE("a released checkpoint goes on, with its history and its means") {
  const Released files;
  const std::string history = read_file(files / "run/forces.csv");
  const RunSummary stored = read_summary(files / "run/summary.json");
  const RunOptions resume{.folder = files / "run", .resume = true, .quiet = true};
  const RunSummary same = run_case(load_case(files / "case.toml"), resume);
  CHECK(same.bodies.at(0).cd == stored.bodies.at(0).cd);
  CHECK(same.bodies.at(0).cd_mean == stored.bodies.at(0).cd_mean);

  const RunSummary later = run_case(load_case(files / "case.toml", {"time.end=60"}), resume);
  CHECK(read_file(files / "run/forces.csv").starts_with(history));
  CHECK(load_case(files / "run/case.toml").wall_flux == WallFlux::interpolated);
  const RunSummary fresh =
      run_case(load_case(files / "case.toml", {"time.end=60", "method.wall_flux=interpolated"}),
               {.quiet = true});
  CHECK(later.status == Status::steady);
  CHECK(later.bodies.at(0).cd.value() ==
        doctest::Approx(fresh.bodies.at(0).cd.value()).epsilon(4e-4));
}

TEST_CASE("a resumed run keeps the wall flux and the grid that it began with") {
  const Released files;
  const std::vector<std::string> off_centre{"grid.anchor.y=0.11", "grid.uniform.y=[-1.5, 1.5]"};
  const auto run = [&](const char* folder, std::vector<std::string> settings) {
    settings.insert(settings.end(), off_centre.begin(), off_centre.end());
    return run_case(load_case(files / "case.toml", settings),
                    {.folder = files / folder, .resume = true, .quiet = true});
  };
  const RunSummary unbroken = run("whole", {"method.wall_flux=closed", "grid.remainder=end_cell"});
  run("parts", {"method.wall_flux=closed", "grid.remainder=end_cell", "time.steps=5"});
  CHECK_THROWS_WITH_AS(run("parts", {"method.wall_flux=conservative"}),
                       doctest::Contains("method.wall_flux was"), BadInput);
  CHECK(run("parts", {}).bodies.at(0).cd.value() ==
        doctest::Approx(unbroken.bodies.at(0).cd.value()).epsilon(1e-10));
}

TEST_CASE("a released sweep is merged, and repeats no run") {
  const Released files;
  const std::string summary = read_file(files / "sweep/runs/reynolds=10/summary.json");
  std::filesystem::remove(files / "sweep/results.csv");
  ::setenv("GHOSTCELL_PYTHON", "/bin/false", 1);
  const std::vector<std::string> sweep{"sweep", files / "campaign.toml", "--out", files / "sweep"};
  CHECK(run_program(sweep) == 0);
  CHECK(run_program({"sweep", files / "campaign.toml", "--out", files / "sweep", "--merge"}) == 0);
  ::unsetenv("GHOSTCELL_PYTHON");
  CHECK(read_file(files / "sweep/runs/reynolds=10/summary.json") == summary);
  CHECK(Table::from_csv(read_file(files / "sweep/results.csv")).rows() == 2);
}

TEST_CASE("a released sweep gains no run, even if none of its own had finished") {
  const Released files;
  for (const char* run : {"reynolds=10", "reynolds=20"})
    std::filesystem::remove(files / "sweep/runs" / run / "finished.json");
  CHECK(run_program({"sweep", files / "campaign.toml", "--out", files / "sweep"}) == 2);
  CHECK_FALSE(exists(files / "sweep/runs/reynolds=10/finished.json"));
}

TEST_CASE("a sweep from a release with other defaults is merged, but neither mixed nor mistaken") {
  const Released files;
  for (const char* name :
       {"campaign.json", "runs/reynolds=10/case.toml", "runs/reynolds=20/case.toml"}) {
    std::string text = read_file(files / "sweep" / name);
    const std::string now = "courant = 1.7";
    write_file(files / "sweep" / name, text.replace(text.find(now), now.size(), "courant = 1.25"));
  }
  std::vector<std::string> sweep{"sweep", files / "campaign.toml", "--out", files / "sweep"};
  CHECK(run_program(sweep) == 2);
  sweep.emplace_back("--merge");
  ::setenv("GHOSTCELL_PYTHON", "/bin/false", 1);
  CHECK(run_program(sweep) == 0);
  ::unsetenv("GHOSTCELL_PYTHON");
  CHECK(read_file(files / "sweep/report.html").find("courant = 1.25") != std::string::npos);
  sweep.insert(sweep.end(), {"--set", "time.courant=1"});
  CHECK(run_program(sweep) == 2);
}
