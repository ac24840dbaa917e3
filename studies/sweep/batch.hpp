// Many runs side by side, each in its own folder. A batch that was cut short goes on where it
// stopped. Both `sweep` and `reproduce` are built on it.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/run/summary.hpp"
#include "ghostcell/solver/cost.hpp"
#include "studies/sweep/record.hpp"

namespace ghostcell {

struct Job {
  std::string name;                   ///< of its folder
  std::string base;                   ///< a case file or a built-in case
  std::vector<std::string> settings;  ///< KEY=VALUE, applied in order
  double least_time = 0;              ///< before which it does not count as settled

  bool operator==(const Job&) const = default;
};

struct BatchRun {
  Job job;
  std::filesystem::path folder;
  std::size_t planned_settings = 0;  ///< their hash
  std::size_t cells = 0;
  double spacing = 0;  ///< the geometric mean over the axes
  double bytes = 0;    ///< estimated
  double work = 0;     ///< cells times steps, which is the same on every machine and at any time
  Cost cost{};         ///< zero if it has finished
  double seconds = 0;  ///< roughly, on one core, if it runs to its end time
  std::optional<RunSummary> summary{};
  std::string failure{};  ///< why a finished run has no summary
  std::string version{};  ///< of the program that finished it
  std::string damage{};   ///< why what its folder holds cannot be used

  bool finished() const { return summary || !failure.empty(); }
  bool sound() const { return summary && is_sound(summary->status); }
  /// The summary's status, or else "failed" or "pending".
  std::string status() const;
  /// With every value empty unless the run is sound and has such a body.
  BodySummary body(std::size_t index = 0) const;
  std::optional<double> alpha_max() const;
};

struct BatchOptions {
  int threads = 1;
  double memory = 0;  ///< bytes that the runs may hold at once; 0 for most of the machine's
  bool plots = false;
  bool quiet = false;
  const std::atomic<bool>* stop = nullptr;
  bool counted = true;  ///< whether the lines of progress count the runs
};

/// Runs that are only to be reported may be from a release with other defaults and built-in cases.
/// They need agree only in what the user has given.
enum class PlanFor : std::uint8_t { running, reporting };

/// Checks every job, and reads what `folder` already holds of it. Writes nothing. Throws BadInput
/// for the first job that cannot run, or whose folder holds a run with other settings.
std::vector<BatchRun> plan_batch(const std::vector<Job>& jobs, const std::filesystem::path& folder,
                                 int threads, PlanFor purpose = PlanFor::running);

std::vector<BatchRun*> all_runs(std::vector<BatchRun>& runs);

/// Throws BadInput if runs are still to be made, and another release has made some of the rest, or
/// has written the folder's record. Only that tells who began the runs that were cut short.
void require_one_version(const std::vector<BatchRun>& runs, const std::filesystem::path& record);

/// Makes those of the runs that are not finished, longest first. A damaged folder is set aside as
/// NAME.damaged, and its run is made again.
void run_batch(const std::vector<BatchRun*>& runs, const BatchOptions& options);

/// Whether a run of any batch is past its set-up, and so has something to save. Safe in a signal
/// handler.
bool batch_is_stepping();

/// One line for each run, with its memory and time, then the totals.
std::string describe_batch(const std::vector<BatchRun*>& runs, int threads);

/// The settings by which the job stays the case that another release has stored in a folder's
/// record under `key`, in spite of new defaults. Empty for a record of this release.
std::vector<std::string> settings_of_other_release(const Job& job, Record record,
                                                   const std::string& key);

/// Throws BadInput if the settings of a resolved case are not those of the job.
void require_same_case(const Job& job, const std::string& stored_toml,
                       const std::filesystem::path& stored_in, PlanFor purpose = PlanFor::running);

}  // namespace ghostcell
