#include "studies/converge/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/stopwatch.hpp"
#include "studies/converge/bands.hpp"
#include "studies/converge/family.hpp"
#include "studies/output/files.hpp"
#include "studies/sweep/record.hpp"

namespace ghostcell {
namespace {

constexpr const char* study_record = "study.json";

/// Climbs from grid to grid until the study has what was asked of it, or can go no further.
class Ladder {
 public:
  Ladder(const StudyPlan& plan, std::filesystem::path folder)
      : family_(plan), folder_(std::move(folder)), study_{plan} {
    const Case& setup = family_.setup();
    check_quantity_names(plan, setup);
    check_case(setup);
    study_.title = setup.title.empty() ? setup.name : setup.name + ": " + setup.title;
    study_.resolved_case = resolved_toml(setup);
    study_.has_open_sides = family_.open_sides() > 2;  // a channel has two
  }

  ConvergenceStudy climb() {
    const FolderLock lock = open_folder();
    for (int level = coarsest_; add_grid(Family::refine_of(level)); ++level) {
      if (study_.runs.grids.size() >= least_grids && !add_side_runs()) break;
      estimate();
      if (done(level)) break;
    }
    if (!study_.interrupted && study_.runs.grids.size() == least_grids - 1) add_side_runs();
    if (!study_.interrupted) estimate();
    return study_;
  }

 private:
  /// Each grid starts from the one before, so a folder keeps the coarsest that it began with.
  FolderLock open_folder() {
    const std::filesystem::path file = folder_ / study_record;
    std::optional<Record> record = read_folder_record(file);
    if (record)
      require_same_case({"", study_.plan.base, study_.plan.settings}, (*record)["case"], file);
    if (record) release_ = (*record)["version"];
    make_folder(folder_);
    coarsest_ = record ? std::atoi((*record)["coarsest"].c_str())
                       : family_.coarsest_level(study_.plan.most_refine);
    if (!record)
      write_record(file, {{"case", study_.resolved_case}, {"coarsest", std::to_string(coarsest_)}});
    return FolderLock(folder_);
  }

  bool stop(std::string reason) {
    study_.ending = std::move(reason);
    return false;
  }

  std::vector<Rung> plan_rungs(const std::vector<Variant>& variants) const {
    std::vector<Rung> rungs;
    for (const Variant& variant : variants) {
      const Job job = family_.job(variant);
      rungs.push_back(
          {variant.refine, family_.spacing(job), plan_batch({job}, folder_ / "runs", 1)[0]});
    }
    return rungs;
  }

  /// False if it was interrupted.
  bool make(std::vector<Rung>& rungs) {
    std::vector<BatchRun*> runs;
    for (Rung& rung : rungs) {
      runs.push_back(&rung.run);
      planned_.push_back(rung.run);
    }
    require_one_version(planned_, folder_ / study_record);
    BatchOptions options = study_.plan.batch;
    options.counted = false;
    run_batch(runs, options);
    std::erase_if(planned_, [](const BatchRun& run) { return !run.finished(); });
    study_.interrupted = !std::ranges::all_of(runs, &BatchRun::finished);
    return !study_.interrupted;
  }

  /// The work grows with the cells and with the steps. The run at half the step adds about half.
  std::string over_budget(const Rung& next) const {
    if (next.run.finished()) return {};
    const double memory = study_.plan.batch.memory;
    if (memory > 0 && next.run.bytes > memory) {
      return fmt::format("the next grid needs {:.2g} GB, more than --memory", next.run.bytes / 1e9);
    }
    if (study_.runs.grids.empty()) return {};
    const Rung& last = study_.runs.grids.back();
    const Timing timing = last.run.summary.value_or(RunSummary{}).timing;
    const double seconds = timing.flow_seconds() *
                           std::pow(next.factor / last.factor, family_.setup().dimensions + 1) *
                           (study_.runs.half_step ? 1.5 : 1);
    if (watch_.seconds() + seconds <= study_.plan.seconds) return {};
    return fmt::format(
        "the next grid would take about {:.2g} minutes, more than is left of --minutes",
        seconds / 60);
  }

  /// False if the study can go no further.
  bool add_grid(double refine) {
    StudyRuns& runs = study_.runs;
    if (refine > 1.001 * study_.plan.most_refine)
      return stop("the next grid is beyond --max-refine");
    std::vector<Rung> next;
    try {
      next = plan_rungs({{refine, family_.boxes().back(), false,
                          runs.grids.empty() ? nullptr : &runs.grids.back().run}});
    } catch (const BadInput& error) {
      if (std::string_view(error.what()).starts_with("the case has changed")) throw;
      if (refine < 1) return true;  // too coarse to see a body or a gap
      if (runs.grids.empty()) throw;
      return stop(error.what());
    }
    if (std::string reason = over_budget(next[0]); !reason.empty()) return stop(std::move(reason));
    if (is_other_release(release_) && !next[0].run.finished() && runs.grids.size() >= least_grids)
      return stop("its runs are from ghostcell " + release_ +
                  ", and more would need another --out");
    if (!make(next)) return false;
    const BatchRun& run = next[0].run;
    if (!run.sound()) {
      runs.left_out.push_back(next[0]);
      return refine < 1 || ++unsound_ < 2 || stop("two runs on fine grids were not sound");
    }
    const auto periodic = [](const BatchRun& it) { return it.status() == "periodic"; };
    if (!runs.grids.empty() && periodic(run) != periodic(runs.grids.back().run)) {
      runs.left_out.insert(runs.left_out.end(), runs.grids.begin(), runs.grids.end());
      runs.grids.clear();
      runs.boxes.clear();
    }
    runs.transient = family_.transient() || (family_.setup().exact && run.status() == "unsteady");
    runs.half_step.reset();
    runs.grids.push_back(next[0]);
    return true;
  }

  /// The step and the box are varied on coarse grids, where it costs little.
  bool add_side_runs() {
    StudyRuns& runs = study_.runs;
    const std::vector<double> boxes = family_.boxes();
    const Rung& coarse = runs.grids.front();
    const Rung& middling = runs.grids.end()[-3];
    std::vector<Variant> variants;
    for (std::size_t b = 0; runs.boxes.empty() && b + 1 < boxes.size(); ++b) {
      variants.push_back({coarse.factor, boxes[b], false, &coarse.run});
    }
    const bool steady = is_all_but_steady(runs.grids.back().run) && !runs.transient;
    if (!steady) variants.push_back({middling.factor, boxes.back(), true, &middling.run});
    std::vector<Rung> made = plan_rungs(variants);
    if (!make(made)) return false;
    if (!steady) {
      runs.half_step = made.back();
      made.pop_back();
    }
    if (made.empty()) return true;
    made.push_back(coarse);
    for (std::size_t b = 0; b < boxes.size(); ++b) made[b].factor = boxes[b];
    runs.boxes = made;
    return true;
  }

  void estimate() {
    study_.values = banded_values(study_.runs, family_.setup());
    study_.errors = error_norms(study_.runs);
    choose_values(study_.values, study_.plan.quantities);
    add_references(study_.values, study_.plan, family_.setup());
  }

  bool done(int level) {
    if (study_.runs.grids.size() < least_grids) return false;
    const std::optional<double> tolerance = study_.plan.tolerance;
    const BandedValue* widest = study_.widest();
    if (!tolerance || widest == nullptr) return level >= 0;
    if (widest->relative_band() <= *tolerance) return level >= 0 || !study_.plan.expected_order;
    const BandParts& parts = widest->parts;
    const double rest = parts.settling.value_or(HUGE_VAL) + parts.domain.value_or(0);
    if (level < 0 ||
        rest < std::max(*tolerance * std::abs(widest->value()), parts.grid.value_or(0))) {
      return false;
    }
    study_.ending = "a finer grid would not narrow the band enough";
    return true;
  }

  Family family_;
  std::filesystem::path folder_;
  ConvergenceStudy study_;
  std::vector<BatchRun> planned_;  ///< those that were finished before
  std::string release_;            ///< that began the study; empty for a new one
  int coarsest_ = 0;
  int unsound_ = 0;
  Stopwatch watch_;
};

}  // namespace

ConvergenceStudy run_study(const StudyPlan& plan, const std::filesystem::path& folder) {
  StudyPlan as_begun = plan;
  if (exists(folder / study_record)) {
    std::ranges::copy(settings_of_other_release({"", plan.base, plan.settings},
                                                read_record(folder / study_record), "case"),
                      std::back_inserter(as_begun.settings));
  }
  return Ladder(as_begun, folder).climb();
}

}  // namespace ghostcell
