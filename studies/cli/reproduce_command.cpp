#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "ghostcell/recon/basics.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/mpi_job.hpp"
#include "studies/cli/options.hpp"
#include "studies/cli/signals.hpp"
#include "studies/output/collective.hpp"
#include "studies/output/files.hpp"
#include "studies/reproduce/reproduce.hpp"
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
           {"bands", "", "give the scoreboard's 2D forces their error bands too"},
           {"expect", "FILE", "exit with 1 if a verdict is not that of this earlier verdicts.csv"},
           junit_option(),
           threads_option(),
           {"dry-run", "", "list the runs, with their memory and a rough time"}},
          "ghostcell reproduce --quick"};
}

void print_overview(const Table& overview) {
  for (std::size_t row = 0; row < overview.rows(); ++row) {
    std::string counts;
    for (std::size_t c = 1; c < overview.columns(); ++c) {
      if (overview(row, c) == 0) continue;
      counts +=
          fmt::format("{}{} {}", counts.empty() ? "" : ", ", overview(row, c), overview.names()[c]);
    }
    fmt::print("{:<58} {}\n", overview.text(row, "item"), counts);
  }
}

Table read_expected_verdicts(const std::filesystem::path& file) {
  Table table = Table::from_csv(read_file(file));
  if (!table.has("item") || !table.has("subject") || !table.has("verdict")) {
    throw BadInput(file.string() + " is no verdicts.csv: give --expect that of an earlier run");
  }
  return table;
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
  write_file(folder / "verdicts.csv", result.verdicts.csv());
  write_report(result.report, folder);
  print_overview(result.overview);
  fmt::print("{}\n", (folder / "report.html").string());
}

/// To differ from the paper is a finding, not a failure; a verdict that has changed is one.
int judge_reproduction(const Reproduction& result, const std::optional<Table>& expected,
                       const std::string& junit_file) {
  std::vector<Check> checks = result.claims;
  if (expected) {
    checks = compare_verdicts(*expected, result.verdicts);
    for (const Check& check : checks) {
      if (check.failed())
        fmt::print("changed  {}: was {}, is {}\n", check.name, check.expected, check.found);
    }
  } else {
    for (Check& claim : checks) {
      if (claim.failed()) claim.bound = Check::Bound::none;
    }
  }
  checks.insert(checks.end(), result.targets.begin(), result.targets.end());
  if (!junit_file.empty()) write_junit(junit_file, "reproduce", checks);
  return std::ranges::any_of(checks, &Check::failed) ? exit_failed : exit_done;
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
  const auto makes_runs = [](const Item& item) { return item.jobs != nullptr; };
  const bool with_runs = std::ranges::any_of(items, makes_runs);
  if (ranks.size() > 1 && with_runs) {
    throw BadInput("only the item 'exchange' gains from several ranks: name it, or drop mpirun");
  }
  BatchOptions options;
  options.threads = given->count("threads", cores_per_rank(ranks));

  std::optional<Table> expected;
  if (given->has("expect")) expected = read_expected_verdicts(given->value("expect"));
  const std::filesystem::path record = folder / "reproduce.json";
  on_first_rank(ranks, [&] {
    require_same_grids(record, grids);
    if (given->has("junit")) check_junit_file(given->value("junit"));
  });
  std::vector<BatchRun> runs = plan_batch(jobs, folder / "runs", options.threads);
  if (given->has("dry-run")) {
    fmt::print("{}", describe_batch(all_runs(runs), options.threads));
    return exit_done;
  }
  require_one_version(runs, record);
  std::optional<FolderLock> lock;
  on_first_rank(ranks, [&] {
    make_folder(folder);
    lock.emplace(folder);
    if (!exists(record)) write_record(record, {{"grids", grids}});
  });
  if (with_runs) options.stop = &stop_on_signals();
  const auto interrupted = [&] { return with_runs && *options.stop; };
  if (!runs.empty()) run_batch(all_runs(runs), options);
  Reproduction result;
  if (!interrupted())
    result = reproduce_items(items, runs, {quick, given->has("bands"), folder, options, ranks});
  if (interrupted()) {
    fmt::print(stderr, "Interrupted. The same command goes on from here.\n");
    return interrupted_exit_status();
  }
  if (ranks.rank() == 0) write_reproduction(result, folder);
  return judge_reproduction(result, expected, ranks.rank() == 0 ? given->value("junit") : "");
}

}  // namespace

int reproduce_command(const std::vector<std::string>& arguments) {
  return run_mpi_job(
      [&](const Communicator& ranks) { return reproduce_on_ranks(arguments, ranks); },
      report_exception);
}

}  // namespace ghostcell
