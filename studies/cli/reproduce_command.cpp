#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include "ghostcell/recon/basics.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/reproduce.hpp"
#include "studies/run/signals.hpp"
#include "studies/sweep/record.hpp"

namespace ghostcell {
namespace {

Usage reproduce_usage() {
  std::string description =
      "Computes the paper's figures and tables, and writes report.html with a verdict on each.\n"
      "The same command goes on where it stopped. The items are:";
  for (const Item& item : all_items()) {
    description += fmt::format("\n  {:<14} {}{}", item.name, item.title,
                               item.only_when_named ? " (only when named)" : "");
  }
  return {"reproduce",
          "[ITEM]...",
          description,
          {{"quick", "", "use much coarser grids than the paper's"},
           {"out", "DIR", "the folder to write into (default: out/reproduce[-quick])"},
           threads_option(),
           {"dry-run", "", "list the runs, with their memory and a rough time"}},
          "ghostcell reproduce --quick"};
}

void print_overview(const ReportTable& overview) {
  for (const std::vector<Cell>& row : overview.rows) {
    fmt::print("{:<62} {:>2} reproduced, {:>2} differ, {:>2} not stated\n", row[0].text,
               row[1].text, row[2].text, row[3].text);
  }
}

}  // namespace

int reproduce_command(const std::vector<std::string>& arguments) {
  const std::optional<Arguments> given = parse_arguments(reproduce_usage(), arguments);
  if (!given) return exit_done;
  const std::vector<Item> items = choose_items(given->operands);
  const bool quick = given->has("quick");
  const std::string grids = quick ? "quick" : "full";
  const std::filesystem::path folder =
      given->value("out", quick ? "out/reproduce-quick" : "out/reproduce");
  BatchOptions options;
  options.threads = given->count("threads", tbb::info::default_concurrency());

  const std::filesystem::path record_file = folder / "reproduce.json";
  if (auto record = read_folder_record(record_file); record && (*record)["grids"] != grids) {
    throw BadInput(fmt::format("{} holds the {} version. Choose another folder with --out",
                               folder.string(), (*record)["grids"]));
  }
  std::vector<BatchRun> runs = plan_batch(jobs_of(items, quick), folder / "runs", options.threads);
  if (given->has("dry-run")) {
    fmt::print("{}", describe_batch(all_runs(runs), options.threads));
    return exit_done;
  }
  make_folder(folder);
  const FolderLock lock(folder);
  write_record(record_file, {{"grids", grids}});
  options.stop = &stop_on_signals();
  run_batch(all_runs(runs), options);
  if (*options.stop) {
    fmt::print(stderr, "Interrupted. The same command goes on from here.\n");
    return interrupted_exit_status();
  }

  fmt::print(stderr, "Drawing the figures\n");
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, options.threads);
  const Reproduction result = reproduce_items(items, runs, quick);
  write_file(folder / "verdicts.csv", table_csv(result.verdicts));
  write_report(result.report, folder);
  print_overview(result.overview);
  fmt::print("{}\n", (folder / "report.html").string());
  return result.failed ? exit_failed : exit_done;
}

}  // namespace ghostcell
