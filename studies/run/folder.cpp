#include "studies/run/folder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "studies/output/collective.hpp"
#include "studies/run/checkpoint.hpp"

namespace ghostcell {
namespace {

constexpr std::array result_names{"summary.json",   "checkpoint.h5", "case.toml",    "forces.csv",
                                  "probes.csv",     "flow.csv",      "surface.csv",  "fields.h5",
                                  "fields.xdmf",    "surface.h5",    "surface.xdmf", "snapshots",
                                  "snapshots.xdmf", "plots"};

/// They say when to stop, what to keep and how to share the work, and leave the flow as it is.
constexpr std::array keys_free_on_resume{"time.end",
                                         "time.steps",
                                         "time.stop",
                                         "time.steady_tolerance",
                                         "time.settled_tolerance",
                                         "output.fields",
                                         "output.plots",
                                         "output.checkpoint_minutes",
                                         "parallel.ranks"};

bool is_present(const std::filesystem::path& path) {
  std::error_code unreachable;
  return exists(std::filesystem::symlink_status(path, unreachable));
}

}  // namespace

RunFolder::RunFolder(const Case& setup, const RunOptions& options)
    : path_(options.folder), ranks_(options.ranks), case_text_(resolved_toml(setup)) {
  if (!writes()) return;
  on_first_rank(ranks_, [&] {
    if (!is_present(path_)) return;
    if (!is_directory(path_)) {
      throw BadInput(path_.string() + " is not a folder: choose another with --out");
    }
    lock_.emplace(path_);
    resumes_ = options.resume && is_present(checkpoint());
    if (resumes_) return;
    if (options.resume && is_present(path_ / "case.toml")) {
      refuse_changes(setup, read_file(path_ / "case.toml"));
    } else {
      refuse_other_run();
    }
  });
  resumes_ = ranks_.max(resumes_ ? 1.0 : 0.0) > 0;
  if (resumes_) refuse_changes(setup, checkpoint_case(checkpoint(), ranks_));
}

void RunFolder::refuse_other_run() const {
  for (const char* name : result_names) {
    if (!is_present(path_ / name)) continue;
    throw BadInput(fmt::format(
        "{} already holds a run ({}). Choose another folder with --out, or go on with --resume",
        path_.string(), name));
  }
}

void RunFolder::refuse_changes(const Case& setup, const std::string& earlier_text) const {
  const auto shown = [](const std::string& value) { return value.empty() ? "not set" : value; };
  std::string changes;
  for (const SettingChange& change :
       changed_settings(stored_settings(earlier_text, path_ / "case.toml"), setup.settings)) {
    if (std::count(keys_free_on_resume.begin(), keys_free_on_resume.end(), change.key) > 0)
      continue;
    changes += fmt::format("{}{} was {} and is now {}", changes.empty() ? "" : "; ", change.key,
                           shown(change.before), shown(change.after));
  }
  if (changes.empty()) return;
  throw BadInput(
      fmt::format("cannot resume {0}: {1}. Undo that, or start a new run from its field with --set "
                  "initial.from={0} and another --out",
                  path_.string(), changes));
}

void RunFolder::open() {
  if (!writes()) return;
  on_first_rank(ranks_, [this] {
    make_folder(path_);
    if (!lock_) {  // another process may have made the folder since we looked
      lock_.emplace(path_);
      refuse_other_run();
    }
    write_file(path_ / "case.toml", case_text_);
    std::filesystem::remove(path_ / "summary.json");
  });
}

void RunFolder::update(const std::string& name, const NumberTable& table) {
  if (!writes()) return;
  std::size_t& written = rows_written_[name];
  on_first_rank(ranks_, [&] {
    if (written == 0) return write_file(path_ / name, table.csv());
    append_to_file(path_ / name, table.csv(written));
  });
  written = table.rows();
}

}  // namespace ghostcell
