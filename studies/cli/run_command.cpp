#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/mpi_job.hpp"
#include "studies/cli/options.hpp"
#include "studies/cli/signals.hpp"
#include "studies/output/collective.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

Usage run_usage() {
  return {"run",
          "CASE",
          "Simulates one case: a TOML file or a built-in. It also runs under mpirun.",
          {set_option(),
           {"out", "DIR", "the folder for the results; by default out/NAME_OF_THE_CASE"},
           threads_option(),
           {"resume", "", "go on from the folder's checkpoint, also to a later time.end"}},
          "ghostcell run cylinder --set flow.reynolds=40 --out re40"};
}

/// Starting afresh is right for a run that was killed before its first checkpoint, but not for
/// a mistyped folder, nor over finished results.
void require_something_to_resume(const std::filesystem::path& folder) {
  if (exists(folder / "checkpoint.h5")) return;
  if (exists(folder / "case.toml") && !exists(folder / "summary.json")) return;
  throw BadInput(fmt::format(
      "cannot resume: {} holds no checkpoint.h5. Name the run's folder with --out, or start a new "
      "run without --resume",
      folder.string()));
}

RunSummary run_to_the_end(const Case& setup, const RunOptions& options) {
  try {
    Run run(setup, options);
    save_on_signals();
    return run.finish();
  } catch (const OutputError& error) {
    const std::string message = error.what();
    if (!message.ends_with(no_room_advice)) throw;
    throw OutputError(message + ", then go on with --resume");
  }
}

int run_on_ranks(const std::vector<std::string>& words, const Communicator& ranks) {
  const std::optional<Arguments> arguments = parse_arguments(run_usage(), words);
  if (!arguments) return exit_done;
  const int threads = arguments->count("threads", cores_per_rank(ranks));
  exit_on_signals();
  warn_of_unjoined_tasks(ranks);
  Case setup;
  on_all_ranks(ranks, [&] { setup = load_case(arguments->operands[0], arguments->values("set")); });
  const RunOptions options{.folder = arguments->value("out", "out/" + setup.name),
                           .ranks = ranks,
                           .resume = arguments->has("resume"),
                           .stop = &stop_flag()};
  if (options.folder.empty()) throw BadInput("--out needs the name of a folder");
  if (options.resume) on_first_rank(ranks, [&] { require_something_to_resume(options.folder); });

  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  const RunSummary summary =
      tbb::task_arena(threads).execute([&] { return run_to_the_end(setup, options); });
  const bool interrupted = summary.ending == Ending::interrupt;
  if (ranks.rank() == 0) {
    fmt::print("{}Results are in {}{}\n", summary_text(summary), options.folder.string(),
               interrupted ? ". Add --resume to the same command to go on." : "");
  }
  if (interrupted) return interrupted_exit_status();
  return is_sound(summary.status) ? exit_done : exit_unsound;
}

}  // namespace

int run_command(const std::vector<std::string>& arguments) {
  return run_mpi_job([&](const Communicator& ranks) { return run_on_ranks(arguments, ranks); },
                     report_exception);
}

}  // namespace ghostcell
