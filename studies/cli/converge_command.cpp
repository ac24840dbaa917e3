#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>

#include "ghostcell/recon/basics.hpp"
#include "ghostcell/run/case.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/cli/signals.hpp"
#include "studies/converge/study.hpp"
#include "studies/report/report.hpp"

namespace ghostcell {
namespace {

constexpr double usual_tolerance = 0.005;
constexpr double usual_minutes = 30;

Usage converge_usage() {
  return {
      "converge",
      "CASE",
      "Runs a case on finer and finer grids, and gives each result with an error band. Writes\n"
      "converge.json and report.html. The same command goes on where it stopped. The exit\n"
      "status is 1 if the tolerance or the order is missed.",
      {set_option(),
       {"tolerance", "SHARE", "the band to reach, over the value (default: 0.005)"},
       {"unbounded", "", "vary the size of the box too, for a body in an endless stream"},
       {"expect-order", "P", "the least order of the velocity's L2 error, with [exact]"},
       {"quantity", "NAME", "what these apply to (default: the drag and Nusselt numbers)", true},
       {"minutes", "M", "start no grid that would end later than this (default: 30)"},
       {"memory", "GB", "nor one that needs more (default: the machine's)"},
       {"max-refine", "R", "nor one with over R times the case's cells along an axis"},
       {"out", "DIR", "the folder to write into (default: out/CASE-converge)"},
       junit_option(),
       threads_option()},
      "ghostcell converge dfg-2d1 --tolerance 0.002"};
}

StudyPlan study_plan_from(const Arguments& given) {
  StudyPlan plan{given.operands.front(),      given.values("set"),
                 given.positive("tolerance"), given.positive("expect-order"),
                 given.values("quantity"),    given.has("unbounded")};
  if (plan.tolerance >= 1) throw BadInput("--tolerance is a share: write 0.005 for 0.5 %");
  if (!plan.tolerance && !plan.expected_order && !load_case(plan.base, plan.settings).exact) {
    plan.tolerance = usual_tolerance;
  }
  plan.most_refine = given.positive("max-refine").value_or(HUGE_VAL);
  plan.seconds = 60 * given.positive("minutes").value_or(usual_minutes);
  plan.batch.memory = 1e9 * given.positive("memory").value_or(0);
  plan.batch.threads = given.count("threads", tbb::info::default_concurrency());
  return plan;
}

void print_study(const ConvergenceStudy& study) {
  for (const ErrorNorm& error : study.errors) {
    fmt::print("{:<20} {:.2e}, order {:.2f}\n", error.field + "." + error.norm, error.values.back(),
               error.order);
  }
  for (const BandedValue& value : study.values) {
    if (!value.quantity.matters() ||
        (!study.errors.empty() && !(value.chosen && study.plan.tolerance)))
      continue;
    std::string remark =
        value.band ? fmt::format("{:.2g} %", 100 * value.relative_band()) : value.no_band;
    if (value.reference && value.band) {
      remark += fmt::format("; {} {} ({})", value.holds_reference() ? "holds" : "does not hold",
                            value.reference->printed, value.reference->source);
    }
    fmt::print("{:<20} {:<24} {}\n", value.quantity.key(),
               shown_with_band(value.value(), value.band), remark);
  }
  fmt::print("\n");
  for (const verify::Check& check : study.checks()) fmt::print("{}\n", study.sentence(check));
  fmt::print("{}\n", study.remarks());
}

}  // namespace

int converge_command(const std::vector<std::string>& arguments) {
  const std::optional<Arguments> given = parse_arguments(converge_usage(), arguments);
  if (!given) return exit_done;
  StudyPlan plan = study_plan_from(*given);
  if (given->has("junit")) check_junit_file(given->value("junit"));
  const std::filesystem::path folder =
      given->value("out", "out/" + std::filesystem::path(plan.base).stem().string() + "-converge");
  plan.batch.stop = &stop_on_signals();
  const ConvergenceStudy study = run_study(plan, folder);
  if (study.interrupted) {
    fmt::print(stderr, "Interrupted. The same command goes on from here.\n");
    return interrupted_exit_status();
  }
  write_study(study, folder);
  const std::vector<verify::Check> checks = study.checks();
  if (given->has("junit")) write_junit(given->value("junit"), "converge", checks);
  print_study(study);
  fmt::print("{}\n", (folder / "report.html").string());
  return std::ranges::any_of(checks, &verify::Check::failed) ? exit_failed : exit_done;
}

}  // namespace ghostcell
