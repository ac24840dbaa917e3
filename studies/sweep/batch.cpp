#include "studies/sweep/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "ghostcell/solver/stopwatch.hpp"
#include "studies/output/files.hpp"
#include "studies/sweep/run_queue.hpp"
#include "studies/text/toml_value.hpp"

namespace ghostcell {
namespace {

// Written last: a folder without it holds a run that was cut short.
constexpr const char* finished_mark = "finished.json";
constexpr double usable_memory_share = 0.8;

double mean_spacing(const Case& setup) {
  const double volume =
      setup.spacing[0] * setup.spacing[1] * (setup.dimensions == 3 ? setup.spacing[2] : 1);
  return std::pow(volume, 1.0 / setup.dimensions);
}

double rough_steps(const Case& setup) {
  constexpr double peak_speed = 1.6;  // of sum |u_i| beside a bluff body, over U
  const double spacing =
      *std::min_element(setup.spacing.begin(), setup.spacing.begin() + setup.dimensions);
  const double step = setup.time.step.value_or(setup.time.courant * spacing /
                                               (peak_speed * setup.reference.velocity));
  double steps = setup.time.end / step;
  constexpr double with_shortcuts = 1000;  // steps' worth of work to a steady state, at most
  if (setup.time.accelerate && setup.disturbance_end == 0) steps = std::min(steps, with_shortcuts);
  if (setup.time.max_steps > 0) steps = std::min<double>(steps, setup.time.max_steps);
  return steps;
}

/// Throws BadInput as check_case does.
template <int Dim>
Cost checked_cost(const Case& setup) {
  const Problem<Dim> problem = make_problem<Dim>(setup);
  const Stopwatch laying(CLOCK_THREAD_CPUTIME_ID);
  const Walls<Dim> walls = case_walls(setup, problem);
  const double laid = laying.seconds();  // which a shape of many facets may make the larger part
  Cost cost = estimate_cost(problem, walls);
  cost.setup_seconds = std::max(cost.setup_seconds, laid);
  return cost;
}

std::string rough_duration(double seconds) {
  if (seconds < 0.0995) return fmt::format("{:.2g} ms", 1e3 * seconds);
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

std::atomic<int> stepping_runs{0};

struct Stepping {
  Stepping() { ++stepping_runs; }
  Stepping(const Stepping&) = delete;
  Stepping& operator=(const Stepping&) = delete;
  ~Stepping() { --stepping_runs; }
};

bool is_given_by_user(const Job& job, const Case& setup, const SettingChange& change) {
  if (change.after.empty() || std::ranges::count(setup.defaulted, change.key) > 0) return false;
  return std::filesystem::is_regular_file(job.base) ||
         std::ranges::any_of(job.settings, [&](const std::string& setting) {
           const std::string key = setting.substr(0, setting.find_first_of(" =")) + ".";
           return key.starts_with(change.key + ".") || (change.key + ".").starts_with(key);
         });
}

void require_same_settings(const Job& job, const Case& setup, const std::string& stored_toml,
                           const std::filesystem::path& stored_in, PlanFor purpose) {
  std::vector<SettingChange> changes =
      changed_settings(stored_settings(stored_toml, stored_in.string()), setup.settings);
  std::erase_if(changes, [&](const SettingChange& change) {
    return purpose == PlanFor::reporting && !is_given_by_user(job, setup, change);
  });
  if (changes.empty()) return;
  const auto or_unset = [](const std::string& value) { return value.empty() ? "unset" : value; };
  std::string list;
  for (std::size_t i = 0; i < std::min<std::size_t>(changes.size(), 4); ++i) {
    list += fmt::format("{}{} was {} and is now {}", i > 0 ? "; " : "", changes[i].key,
                        or_unset(changes[i].before), or_unset(changes[i].after));
  }
  throw BadInput(
      fmt::format("the case has changed since {} was written: {}. Undo that, or choose another "
                  "folder with --out",
                  stored_in.string(), list));
}

void read_finished_run(BatchRun& run) {
  Record mark = read_record(run.folder / finished_mark);
  run.version = mark["version"];
  if (mark.contains("failure")) {
    run.failure = mark.at("failure");
  } else {
    const std::filesystem::path summary = run.folder / "summary.json";
    if (!std::filesystem::exists(summary))
      throw BadInput(summary.string() + " is damaged: missing");
    run.summary = read_summary(summary);
  }
}

/// Runs `work`, and notes it if that meets a damaged file.
template <class Work>
void noting_damage(BatchRun& run, const Work& work) {
  try {
    work();
  } catch (const BadInput& error) {
    const std::string message = error.what();
    const std::size_t found = message.find(" is damaged");
    if (found == std::string::npos || message.find(run.folder.string()) > found) throw;
    run.damage = message.substr(0, found) + " is damaged";
  }
}

void set_aside(BatchRun& run) {
  std::filesystem::path aside = run.folder.string() + ".damaged";
  for (int n = 2; std::filesystem::exists(aside); ++n) {
    aside = fmt::format("{}.damaged{}", run.folder.string(), n);
  }
  std::filesystem::rename(run.folder, aside);
  fmt::print(stderr, "warning: {}. The run is set aside as {}, and made again\n",
             std::exchange(run.damage, ""), aside.string());
}

/// With `cost`, it also lays the walls.
Case checked_case(const BatchRun& run, Cost* cost) {
  try {
    Case setup = load_case(run.job.base, run.job.settings);
    if (cost != nullptr)
      *cost = setup.dimensions == 2 ? checked_cost<2>(setup) : checked_cost<3>(setup);
    return setup;
  } catch (const BadInput& error) {
    throw BadInput(fmt::format("run {}: {}", run.job.name, error.what()));
  }
}

std::size_t settings_hash(const Case& setup) {
  return std::hash<std::string>{}(resolved_toml(setup));
}

/// A case file may be edited while a long batch runs.
Case unchanged_case(const BatchRun& run) {
  Case setup = checked_case(run, nullptr);
  if (settings_hash(setup) != run.planned_settings) {
    throw BadInput(run.job.base + " was changed during the runs. Undo that and repeat the command");
  }
  return setup;
}

/// Empty if it is missing, garbled or cut short: output.plots ends a resolved case.
std::optional<std::string> whole_case_text(const std::filesystem::path& file) {
  try {
    std::string text = read_file(file);
    parse_toml(text, "");
    return text.find("\nplots = ") != std::string::npos ? std::optional(text) : std::nullopt;
  } catch (const BadInput&) {
    return std::nullopt;
  }
}

void measure_run(BatchRun& run, const Case& setup) {
  run.cells = setup.cells();
  run.spacing = mean_spacing(setup);
  run.bytes = memory_with_shortcuts(setup);
  run.work = static_cast<double>(run.cells) * rough_steps(setup);
  run.seconds = run.cost.setup_seconds + rough_steps(setup) * run.cost.step_seconds;
}

void plan_run(BatchRun& run, PlanFor purpose) {
  const bool marked = std::filesystem::exists(run.folder / finished_mark);
  const Case setup = checked_case(run, marked ? nullptr : &run.cost);
  run.planned_settings = settings_hash(setup);
  measure_run(run, setup);
  const std::filesystem::path stored = run.folder / "case.toml";
  if (!marked && !std::filesystem::exists(run.folder / "forces.csv") && !exists(stored)) return;
  const std::optional<std::string> text = whole_case_text(stored);
  if (!text) {
    run.damage = stored.string() + " is damaged";
    return;
  }
  require_same_settings(run.job, setup, *text, stored, purpose);
  if (purpose == PlanFor::reporting && *text != resolved_toml(setup))
    measure_run(run, load_case(stored));
  if (marked) noting_damage(run, [&] { read_finished_run(run); });
}

void make_run(BatchRun& run, const Case& setup, const BatchOptions& options) {
  RunOptions how;
  how.folder = run.folder;
  how.resume = true;
  how.quiet = true;
  how.plots = options.plots;
  how.final_checkpoint = false;
  how.stop = options.stop;
  how.movable = true;
  try {
    Run stepped(setup, how);
    const Stepping has_something_to_save;
    while (!stepped.ending()) stepped.step();
    // The clock of a run that took shortcuts does not tell how far its flow has got.
    const bool waits = stepped.clock().time < run.job.least_time && !stepped.summary().accelerated;
    while (waits && stepped.clock().time < run.job.least_time &&
           stepped.ending().value_or(Ending::settled) == Ending::settled) {
      if (options.stop != nullptr && *options.stop) return;
      stepped.step();
    }
    RunSummary summary = stepped.finish();
    if (summary.ending == Ending::interrupt) return;
    run.summary = std::move(summary);
  } catch (const SolveFailed& error) {
    run.failure = error.what();
  }
  write_record(run.folder / finished_mark,
               run.summary ? Record{} : Record{{"failure", run.failure}});
}

std::string progress_line(const BatchRun& run) {
  if (!run.summary) return fmt::format("{}: failed: {}", run.job.name, run.failure);
  const std::optional<double> drag = run.body().cd;
  return fmt::format("{}: {} at t = {:.4g}{} ({})", run.job.name, run.status(), run.summary->time,
                     drag ? fmt::format(", Cd = {:.5g}", *drag) : "",
                     rough_duration(run.summary->timing.flow_seconds()));
}

}  // namespace

std::string BatchRun::status() const {
  if (summary) return status_name(summary->status);
  return finished() ? "failed" : "pending";
}

BodySummary BatchRun::body(std::size_t index) const {
  if (!summary || !sound() || index >= summary->bodies.size()) return {};
  return summary->bodies[index];
}

std::optional<double> BatchRun::alpha_max() const {
  if (!summary || summary->ghosts.count == 0) return std::nullopt;
  return *std::max_element(summary->ghosts.alpha_max.begin(), summary->ghosts.alpha_max.end());
}

void require_same_case(const Job& job, const std::string& stored_toml,
                       const std::filesystem::path& stored_in, PlanFor purpose) {
  require_same_settings(job, load_case(job.base, job.settings), stored_toml, stored_in, purpose);
}

std::vector<std::string> settings_of_other_release(const Job& job, Record record,
                                                   const std::string& key) {
  if (!is_other_release(record["version"])) return {};
  return settings_as_begun(load_case(job.base, job.settings),
                           stored_settings(record[key], "the stored " + key));
}

bool batch_is_stepping() { return stepping_runs > 0; }

std::vector<BatchRun> plan_batch(const std::vector<Job>& jobs, const std::filesystem::path& folder,
                                 int threads, PlanFor purpose) {
  std::vector<BatchRun> runs;
  runs.reserve(jobs.size());
  for (const Job& job : jobs) runs.push_back({job, folder / job.name});
  run_longest_first(std::vector<Demand>(runs.size()), threads, 0,
                    [&](std::size_t i) { plan_run(runs[i], purpose); });
  return runs;
}

void require_one_version(const std::vector<BatchRun>& runs, const std::filesystem::path& record) {
  if (std::ranges::all_of(runs, &BatchRun::finished)) return;
  const auto require_ours = [](const std::filesystem::path& folder, const std::string& version) {
    if (!is_other_release(version)) return;
    throw BadInput(fmt::format(
        "{} is from ghostcell {}, and this is " GHOSTCELL_VERSION
        ": their numbers would be mixed. Choose another folder with --out; a sweep's --merge "
        "reports the runs that there are",
        folder.string(), version));
  };
  if (exists(record)) require_ours(record.parent_path(), read_record(record)["version"]);
  for (const BatchRun& run : runs) {
    if (run.finished()) require_ours(run.folder, run.version);
  }
}

void run_batch(const std::vector<BatchRun*>& runs, const BatchOptions& options) {
  std::vector<BatchRun*> open;
  std::vector<Demand> demands;
  for (BatchRun* run : runs) {
    if (run->finished()) continue;
    open.push_back(run);
    demands.push_back({run->work, run->bytes});
  }
  std::size_t done = runs.size() - open.size();
  if (!options.quiet && options.counted) {
    fmt::print(stderr, "{} runs, {} of them finished before\n", runs.size(), done);
  }
  const double memory =
      options.memory > 0 ? options.memory : usable_memory_share * available_memory();
  std::mutex printing;
  run_longest_first(demands, options.threads, memory, [&](std::size_t i) {
    if (options.stop != nullptr && *options.stop) return;
    BatchRun& run = *open[i];
    const Case setup = unchanged_case(run);
    if (run.damage.empty()) noting_damage(run, [&] { make_run(run, setup, options); });
    if (!run.damage.empty()) {
      set_aside(run);
      make_run(run, setup, options);
    }
    if (options.quiet || !run.finished()) return;
    const std::lock_guard lock(printing);
    if (options.counted) fmt::print(stderr, "[{}/{}] ", ++done, runs.size());
    fmt::print(stderr, "{}\n", progress_line(run));
  });
}

std::vector<BatchRun*> all_runs(std::vector<BatchRun>& runs) {
  std::vector<BatchRun*> all;
  all.reserve(runs.size());
  for (BatchRun& run : runs) all.push_back(&run);
  return all;
}

std::string describe_batch(const std::vector<BatchRun*>& runs, int threads) {
  std::size_t width = 3;
  for (const BatchRun* run : runs) width = std::max(width, run->job.name.size());
  const auto line = [&](const auto&... fields) {
    return fmt::format("{1:<{0}}  {2:>10}  {3:>9}  {4:>8}  {5:>8}  {6:>8}  {7}\n", width,
                       fields...);
  };
  std::string text = line("run", "cells", "memory", "set-up", "a step", "time", "status");
  double total = 0;
  double longest = 0;
  std::size_t open = 0;
  for (const BatchRun* run : runs) {
    const auto ahead = [&](double seconds) { return seconds > 0 ? rough_duration(seconds) : "-"; };
    text += line(run->job.name, run->cells, fmt::format("{:.0f} MB", std::ceil(run->bytes / 1e6)),
                 ahead(run->cost.setup_seconds), ahead(run->cost.step_seconds), ahead(run->seconds),
                 run->status());
    if (run->finished()) continue;
    ++open;
    total += run->seconds;
    longest = std::max(longest, run->seconds);
  }
  return text + fmt::format(
                    "{} of {} runs to make: roughly {} on {} thread{}, less if runs settle early\n",
                    open, runs.size(), rough_duration(std::max(total / threads, longest)), threads,
                    threads > 1 ? "s" : "");
}

}  // namespace ghostcell
