#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>

#include "ghostcell/recon/basics.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/cli/signals.hpp"
#include "studies/output/files.hpp"
#include "studies/sweep/sweep.hpp"

namespace ghostcell {
namespace {

Usage sweep_usage() {
  return {
      "sweep",
      "CASE",
      "Runs a case for every combination of the varied values, and writes results.csv and\n"
      "report.html. CASE may also be a campaign file. The same command goes on where it stopped.",
      {{"vary", "KEY=A,B,C", "values, or lin:FIRST:LAST:COUNT, or log:FIRST:LAST:COUNT", true},
       {"pair", "KEY,KEY", "these varied keys change together, and are not crossed", true},
       set_option(),
       {"out", "DIR", "the folder to write into (default: out/CASE-sweep)"},
       threads_option(),
       {"dry-run", "", "check and list the runs, with their memory and a rough time"},
       {"part", "I/N", "make only the I-th of N shares of the runs, and no report"},
       {"merge", "", "make no run: write the results of those that are finished"},
       {"plots", "", "draw each run's own plots too"}},
      "ghostcell sweep cylinder --vary flow.reynolds=40,100 --vary method.scheme=hgc,cgc"};
}

Campaign campaign_from(const Arguments& given) {
  Campaign campaign = read_campaign(given.operands.front());
  for (const std::string& setting : given.values("set")) campaign.settings.push_back(setting);
  for (const std::string& text : given.values("vary")) {
    campaign.variations.push_back(parse_variation(text));
  }
  for (const std::string& pair : given.values("pair")) campaign.pairs.push_back(pair);
  pair_variations(campaign);
  return campaign;
}

int finish_sweep(const Campaign& campaign, const std::vector<BatchRun>& runs,
                 const std::filesystem::path& folder) {
  write_sweep(campaign, runs, folder, true);
  fmt::print("{}\n{}\n", (folder / "results.csv").string(), (folder / "report.html").string());
  for (const BatchRun& run : runs) {
    if (!run.damage.empty()) fmt::print(stderr, "warning: {}\n", run.damage);
  }
  const auto missing =
      std::count_if(runs.begin(), runs.end(), [](const BatchRun& run) { return !run.finished(); });
  if (missing == 0) return exit_done;
  fmt::print(stderr, "{} of {} runs are not finished. Without --merge, the command makes them.\n",
             missing, runs.size());
  return exit_failed;
}

}  // namespace

int sweep_command(const std::vector<std::string>& arguments) {
  const std::optional<Arguments> given = parse_arguments(sweep_usage(), arguments);
  if (!given) return exit_done;
  const bool whole = !given->has("part");
  if (!whole && given->has("merge")) throw BadInput("--merge takes all parts: leave out --part");
  const CampaignPart part = parse_part(given->value("part", "1/1"));
  const Campaign campaign = campaign_from(*given);
  const std::filesystem::path folder = given->value(
      "out", "out/" + std::filesystem::path(given->operands.front()).stem().string() + "-sweep");
  BatchOptions options;
  options.threads = given->count("threads", tbb::info::default_concurrency());
  options.plots = given->has("plots");

  std::vector<BatchRun> runs =
      plan_sweep(campaign, folder, options.threads,
                 given->has("merge") ? PlanFor::reporting : PlanFor::running);
  const std::vector<BatchRun*> own_runs = runs_of_part(runs, part);
  if (given->has("dry-run")) {
    fmt::print("{}", describe_batch(own_runs, options.threads));
    return exit_done;
  }
  open_sweep_folder(campaign, folder);
  std::optional<FolderLock> lock;  // parts share the folder, and each run locks its own
  if (whole) lock.emplace(folder);
  if (given->has("merge")) return finish_sweep(campaign, runs, folder);

  require_one_version(runs, folder / campaign_record);
  options.stop = &stop_on_signals();
  run_batch(own_runs, options);
  if (*options.stop) {
    if (whole) write_sweep(campaign, runs, folder, false);
    fmt::print(stderr, "Interrupted. The same command goes on from here.\n");
    return interrupted_exit_status();
  }
  return whole ? finish_sweep(campaign, runs, folder) : exit_done;
}

}  // namespace ghostcell
