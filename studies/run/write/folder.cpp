#include "studies/run/write/folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "studies/output/collective.hpp"
#include "studies/run/write/checkpoint.hpp"
#include "studies/run/write/hdf5_file.hpp"
#include "studies/text/toml_value.hpp"

namespace ghostcell {
namespace {

/// Open MPI adds a suffix to a file's path in a buffer of 256 characters, and aborts if it
/// overflows.
constexpr std::size_t longest_parallel_path = 240;

constexpr std::array result_names{"summary.json",   "checkpoint.h5", "case.toml",    "forces.csv",
                                  "probes.csv",     "flow.csv",      "surface.csv",  "fields.h5",
                                  "fields.xdmf",    "surface.h5",    "surface.xdmf", "snapshots",
                                  "snapshots.xdmf", "plots",         "profiles.csv"};

/// They say when to stop, what to keep and how to share the work, and leave the flow as it is.
constexpr std::array keys_free_on_resume{"time.end",
                                         "time.steps",
                                         "time.stop",
                                         "time.steady_tolerance",
                                         "time.settled_tolerance",
                                         "time.accelerate",
                                         "output.fields",
                                         "output.plots",
                                         "output.profiles",
                                         "output.checkpoint_minutes",
                                         "parallel.ranks"};

/// A run goes on as it began. Some defaults, the disturbance's and the sponge's among them, are not
/// those of every earlier release, and the default grid round a path depends on time.end.
void keep_earlier_defaults(Case& setup, const std::vector<Setting>& earlier) {
  std::vector<std::string> overrides = settings_as_begun(setup, earlier);
  bool grid_moved = false;
  for (const auto& [key, before, after] : changed_settings(earlier, setup.settings)) {
    const bool given =
        !after.empty() && std::count(setup.defaulted.begin(), setup.defaulted.end(), key) == 0;
    if (!given && !before.empty() && (key == "flow.disturbance" || key.ends_with(".sponge")))
      overrides.push_back(fmt::format("{}={}", key, before));
    grid_moved =
        grid_moved || (!given && setup.has_motion() &&
                       (key.starts_with("grid.uniform") || key.starts_with("grid.anchor")));
  }
  for (const char* table : {"grid.uniform", "grid.anchor"}) {  // setting the first drops the second
    for (const auto& [key, value] : earlier) {
      if (grid_moved && key.starts_with(table))
        overrides.push_back(fmt::format("{}={}", key, value));
    }
  }
  if (overrides.empty()) return;
  Case kept = parse_case(resolved_toml(setup), overrides, setup.name);
  if (kept.wall_flux != setup.wall_flux) {
    kept.notes.push_back(fmt::format("the run keeps method.wall_flux = {}, with which it began",
                                     wall_flux_name(kept.wall_flux)));
  }
  setup = std::move(kept);
}

std::string text_to_store(Case setup, const RunOptions& options) {
  const std::filesystem::path start = setup.initial.from;
  if (options.movable && !start.empty() &&
      start.parent_path() == weakly_canonical(absolute(options.folder)).parent_path()) {
    std::ranges::find(setup.settings, "initial.from", &Setting::key)->value =
        CaseValue::of("../" + start.filename().string()).toml();
  }
  return resolved_toml(setup);
}

bool is_present(const std::filesystem::path& path) {
  std::error_code unreachable;
  return exists(std::filesystem::symlink_status(path, unreachable));
}

}  // namespace

RunFolder::RunFolder(Case& setup, const RunOptions& options)
    : path_(options.folder),
      ranks_(options.ranks),
      case_text_(text_to_store(setup, options)),
      has_snapshots_(setup.output.fields_every > 0) {
  if (!writes()) return;
  const std::size_t length = draft_of(trial_file()).string().size();
  if (ranks_.size() > 1 && length > longest_parallel_path) {
    throw BadInput(
        fmt::format("the path {} is too long for MPI's I/O: shorten --out by {} characters",
                    path_.string(), length - longest_parallel_path));
  }
  std::string earlier;
  on_first_rank(ranks_, [&] {
    if (!is_present(path_)) return;
    if (!is_directory(path_)) {
      throw BadInput(path_.string() + " is not a folder: choose another with --out");
    }
    lock_.emplace(path_);
    resumes_ = options.resume && is_present(checkpoint());
    if (resumes_) return;
    if (options.resume && is_present(path_ / "case.toml")) {
      earlier = read_file(path_ / "case.toml");
    }
    if (earlier.empty()) refuse_other_run();
  });
  resumes_ = ranks_.max(resumes_ ? 1.0 : 0.0) > 0;
  broadcast(ranks_, earlier);
  if (resumes_) earlier = checkpoint_case(checkpoint(), ranks_);
  if (earlier.empty()) return;
  keep_earlier_defaults(setup, stored_settings(earlier, path_ / "case.toml"));
  case_text_ = text_to_store(setup, options);
  refuse_changes(setup, earlier);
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
    if (change.key == "output.vorticity" && !has_snapshots_)
      continue;  // a series needs the same fields
    changes += fmt::format("{}{} was {} and is now {}", changes.empty() ? "" : "; ", change.key,
                           shown(change.before), shown(change.after));
  }
  if (changes.empty()) return;
  throw BadInput(
      fmt::format("cannot resume {0}: {1}. Undo that, or start a new run from its field with --set "
                  "initial.from={0} and another --out",
                  path_.string(), changes));
}

/// Its name is as long as that of any file that the ranks write together.
std::filesystem::path RunFolder::trial_file() const {
  const std::size_t longest = std::strlen(has_snapshots_ ? "snapshots/fields_00001" : "checkpoint");
  return path_ / fmt::format("{:_<{}}.h5", "trial", longest);
}

/// MPI's I/O refuses some paths that the system takes, and a run must not learn that at its end.
void RunFolder::try_parallel_write() const {
  const std::filesystem::path file = trial_file();
  try {
    Hdf5Writer writer(file, {"ghostcell trial", 1}, 0, ranks_);
    writer.list("ranks", std::vector<double>(ranks_.size()));
    writer.commit();
  } catch (const OutputError& error) {
    if (std::string_view(error.what()).ends_with(no_room_advice)) throw;
    std::error_code not_empty;
    if (ranks_.rank() == 0) {
      std::filesystem::remove(draft_of(file), not_empty);
      if (made_folder_) std::filesystem::remove(path_, not_empty);
    }
    throw OutputError(
        fmt::format("the ranks cannot write into {} together: choose a shorter --out, without a "
                    "colon, that all "
                    "nodes share ({})",
                    path_.string(), error.what()));
  }
  on_first_rank(ranks_, [&] { std::filesystem::remove(file); });
}

void RunFolder::open() {
  if (!writes()) return;
  on_first_rank(ranks_, [this] {
    make_folder(path_);
    made_folder_ = !lock_;
    if (!lock_) {  // another process may have made the folder since we looked
      lock_.emplace(path_);
      refuse_other_run();
    }
  });
  if (ranks_.size() > 1) try_parallel_write();
  on_first_rank(ranks_, [this] {
    write_file(path_ / "case.toml", case_text_);
    std::filesystem::remove(path_ / "summary.json");
    std::filesystem::remove(path_ / "profiles.csv");  // like the summary, it is of the end
  });
}

void RunFolder::update(const std::string& name, const Table& table) {
  if (!writes()) return;
  std::size_t& written = rows_written_[name];
  on_first_rank(ranks_, [&] {
    if (written == 0) return write_file(path_ / name, table.csv());
    append_to_file(path_ / name, table.csv(written));
  });
  written = table.rows();
}

}  // namespace ghostcell
