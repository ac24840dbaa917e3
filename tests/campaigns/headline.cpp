// The project's main results, on real runs with coarse grids.
#include <doctest/doctest.h>

#include "studies/converge/study.hpp"
#include "studies/reproduce/paper_runs.hpp"
#include "tests/campaigns/workplace.hpp"

using namespace ghostcell;
using namespace ghostcell::test;

TEST_CASE("headline: HGC and CGC_ES are sound where CGC is not") {
  const Workplace place;
  std::vector<Job> jobs;
  for (const Scheme scheme : {Scheme::hgc, Scheme::cgc_es, Scheme::cgc}) {
    for (const double reynolds : {40, 100}) {
      jobs.push_back(cylinder_job(true, reynolds, scheme));
      jobs.back().settings.emplace_back("time.end=30");
    }
  }
  std::vector<BatchRun> runs = plan_batch(jobs, place.folder, 1);
  run_batch(all_runs(runs), {.quiet = true});
  for (const BatchRun& run : runs) {
    CAPTURE(run.job.name);
    CHECK(run.sound() == !run.job.name.ends_with("-cgc"));
  }
}

TEST_CASE("headline: the bands of DFG 2D-1 hold Nabh's values") {
  const Workplace place;
  const ConvergenceStudy study = run_study(
      {.base = "dfg-2d1", .most_refine = 1, .batch = {.quiet = true}}, place.folder / "out");
  for (const char* quantity : {"cd", "cl", "pressure_difference"}) {
    REQUIRE(study.find(quantity) != nullptr);
    CHECK_MESSAGE(study.find(quantity)->holds_reference(), quantity);
  }
  CHECK(std::abs(study.find("cd")->value() / 5.57954 - 1) < 0.002);  // the scoreboard's target
}

TEST_CASE("headline: the cylinder's drag at Re 40 is within 1 % of Fornberg's") {
  const Workplace place;
  std::vector<BatchRun> runs =
      plan_batch({{"coarse", "cylinder-re40", {"grid.refine=0.25", "time.steady_tolerance=1e-3"}}},
                 place.folder, 1);
  run_batch(all_runs(runs), {.quiet = true});
  CHECK(std::abs(runs[0].body().cd.value_or(0) / 1.498 - 1) < 0.01);
}
