#include <fmt/core.h>

#include <cstdio>

#include "ghostcell/recon/basics.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/output/collective.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/reproduce.hpp"
#include "studies/run/mpi_job.hpp"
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

void require_same_grids(const std::filesystem::path& record_file, const std::string& grids) {
  if (auto record = read_folder_record(record_file); record && (*record)["grids"] != grids) {
    throw BadInput(fmt::format("{} holds the {} version. Choose another folder with --out",
                               record_file.parent_path().string(), (*record)["grids"]));
  }
}

void write_reproduction(const Reproduction& result, const std::filesystem::path& folder) {
  std::fflush(stdout);
  fmt::print(stderr, "Drawing the figures\n");
  write_file(folder / "verdicts.csv", table_csv(result.verdicts));
  write_report(result.report, folder);
  print_overview(result.overview);
  fmt::print("{}\n", (folder / "report.html").string());
}

int reproduce_on_ranks(const std::vector<std::string>& arguments, const Communicator& ranks) {
  const std::optional<Arguments> given = parse_arguments(reproduce_usage(), arguments);
  if (!given) return exit_done;
  const std::vector<Item> items = choose_items(given->operands);
  const bool quick = given->has("quick");
  const std::string grids = quick ? "quick" : "full";
  const std::filesystem::path folder =
      given->value("out", quick ? "out/reproduce-quick" : "out/reproduce");
  const std::vector<Job> jobs = jobs_of(items, quick);
  if (ranks.size() > 1 && !jobs.empty()) {
    throw BadInput("only the item 'exchange' gains from several ranks: name it, or drop mpirun");
  }
  BatchOptions options;
  options.threads = given->count("threads", cores_per_rank(ranks));

  on_first_rank(ranks, [&] { require_same_grids(folder / "reproduce.json", grids); });
  std::vector<BatchRun> runs = plan_batch(jobs, folder / "runs", options.threads);
  if (given->has("dry-run")) {
    fmt::print("{}", describe_batch(all_runs(runs), options.threads));
    return exit_done;
  }
  std::optional<FolderLock> lock;
  on_first_rank(ranks, [&] {
    make_folder(folder);
    lock.emplace(folder);
    write_record(folder / "reproduce.json", {{"grids", grids}});
  });
  if (!runs.empty()) {
    options.stop = &stop_on_signals();
    run_batch(all_runs(runs), options);
    if (*options.stop) {
      fmt::print(stderr, "Interrupted. The same command goes on from here.\n");
      return interrupted_exit_status();
    }
  }
  const Reproduction result = reproduce_items(items, runs, quick, ranks);
  if (ranks.rank() == 0) write_reproduction(result, folder);
  return result.failed ? exit_failed : exit_done;
}

}  // namespace

int reproduce_command(const std::vector<std::string>& arguments) {
  return run_mpi_job(
      [&](const Communicator& ranks) { return reproduce_on_ranks(arguments, ranks); },
      report_exception);
}

}  // namespace ghostcell
