#include "studies/run/run.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "studies/case/checks.hpp"
#include "studies/output/collective.hpp"
#include "studies/output/plots.hpp"
#include "studies/run/console.hpp"
#include "studies/run/results.hpp"

namespace ghostcell {
namespace {

constexpr double seconds_between_reports = 0.5;

template <int Dim>
Simulation<Dim> set_up_simulation(const Case& setup, const Communicator& ranks, bool resumes) {
  Problem<Dim> problem;
  Walls<Dim> walls;
  on_all_ranks(ranks, [&] {
    problem = make_problem<Dim>(setup);
    walls = case_walls(setup, problem);
  });
  Simulation<Dim> simulation(std::move(problem), std::move(walls), ranks);
  if (!resumes && !setup.initial.from.empty()) start_from_fields(simulation, setup.initial.from);
  return simulation;
}

/// Takes one simulation from its start, or its checkpoint, to its end.
template <int Dim>
class CaseRunner {
 public:
  CaseRunner(const Case& setup, const RunOptions& options, const Observer<Dim>& observe)
      : setup_(setup),
        options_(options),
        observe_(observe),
        console_(options.quiet || options.ranks.rank() != 0),
        folder_(setup, options),
        simulation_(set_up_simulation<Dim>(setup, options.ranks, folder_.resumes())),
        monitor_(setup, simulation_),
        results_(setup, simulation_, monitor_, folder_) {}

  RunSummary run() {
    begin();
    std::optional<Ending> ending = natural_ending();
    while (!ending) {
      step();
      ending = natural_ending();
      if (!ending) ending = attend_to_the_clock();
    }
    return finish(*ending);
  }

 private:
  void begin() {
    if (folder_.resumes()) restore();
    results_.keep_wall_flow();
    stable_step_ = simulation_.stable_step(setup_.time.courant);
    folder_.open();
    introduce();
    if (observe_) observe_(simulation_);
    timing_.setup_seconds = watch_.lap();
    since_report_.lap();
  }

  void restore() {
    read_checkpoint<Dim>(folder_.checkpoint(), simulation_,
                         [this](auto& archive) { exchange(archive); });
    const Clock& clock = simulation_.clock();
    if (clock.time > setup_.time.end * (1 + 1e-9)) {
      throw BadInput(
          fmt::format("cannot resume {}: it has reached t = {:g}, beyond time.end = {:g}",
                      folder_.path().string(), clock.time, setup_.time.end));
    }
    monitor_.resume();
    reported_steps_ = clock.steps;
  }

  void introduce() {
    const Walls<Dim>& walls = simulation_.walls();
    const Index<Dim> cells = walls.grid.box().end;
    const Vec<Dim> alpha = walls.alpha_max();
    std::string line =
        fmt::format("{}: Re {:g}, {} cells", setup_.name, setup_.reynolds, fmt::join(cells, " x "));
    if (!walls.ghosts.empty()) {
      line += fmt::format(", {} ghosts ({}), largest alpha {:.3f}", walls.ghosts.size(),
                          scheme_name(setup_.method.scheme),
                          *std::max_element(alpha.begin(), alpha.end()));
    }
    if (blockage(setup_) > 0) line += fmt::format(", blockage {:.2g} %", 100 * blockage(setup_));
    console_.say(line);
    for (const std::string& note : setup_.notes) console_.say("note: " + note);
    wall_warnings_ = wall_warnings(setup_, walls);
    warn(wall_warnings_);
    if (folder_.resumes()) {
      console_.say(fmt::format("resuming at t = {:g}", simulation_.clock().time));
    } else if (options_.resume) {
      console_.say("note: there is no checkpoint yet, so the run starts from the beginning");
    }
  }

  double next_step() const {
    return step_towards(setup_.time.end, simulation_.clock().time,
                        setup_.time.step.value_or(stable_step_));
  }

  void step() {
    simulation_.advance(next_step());
    stable_step_ = simulation_.stable_step(setup_.time.courant);
    timing_.step_seconds += watch_.lap();
    const bool found_sound = monitor_.after_step(stable_step_);
    if (monitor_.health().diverged()) return;
    results_.after_step(found_sound);
    if (observe_) observe_(simulation_);
    timing_.monitor_seconds += watch_.lap();
  }

  std::optional<Ending> natural_ending() const {
    if (monitor_.failed()) return Ending::failure;
    if (next_step() == 0) return Ending::end_time;
    if (monitor_.settled()) return Ending::settled;
    const long most = setup_.time.max_steps;
    if (most > 0 && simulation_.clock().steps >= most) return Ending::max_steps;
    return {};
  }

  /// Signals and wall clocks differ from rank to rank, so the ranks first agree on what is due.
  std::optional<Ending> attend_to_the_clock() {
    const double interval = setup_.output.checkpoint_seconds;
    std::array<double, 3> due{options_.stop != nullptr && *options_.stop ? 1.0 : 0.0,
                              since_report_.seconds(), since_checkpoint_.seconds()};
    options_.ranks.max(due);
    if (due[0] > 0) return Ending::interrupt;
    if (due[1] > seconds_between_reports) report_progress();
    if (interval > 0 && due[2] > interval) save();
    timing_.output_seconds += watch_.lap();
    return {};
  }

  void report_progress() {
    results_.write_tables();
    const Clock& clock = simulation_.clock();
    const double pace = since_report_.lap() / static_cast<double>(clock.steps - reported_steps_);
    seconds_per_step_ = seconds_per_step_ > 0 ? 0.9 * seconds_per_step_ + 0.1 * pace : pace;
    reported_steps_ = clock.steps;
    double steps_left = (setup_.time.end - clock.time) / clock.last_step;
    if (setup_.time.max_steps > 0) {
      steps_left = std::min(steps_left, static_cast<double>(setup_.time.max_steps - clock.steps));
    }
    Progress progress{clock.time, setup_.time.end, clock.steps, clock.last_step,
                      steps_left * seconds_per_step_};
    if (!setup_.bodies.empty()) {
      progress.cd = monitor_.recorder().body("cd", 0).last();
      progress.cl = monitor_.recorder().body("cl", 0).last();
    }
    console_.show(progress);
  }

  void save() {
    if (!folder_.writes()) return;
    write_checkpoint<Dim>(folder_.checkpoint(), folder_.case_text(), simulation_,
                          [this](auto& archive) { exchange(archive); });
    since_checkpoint_.lap();
  }

  void exchange(Archive<Dim>& archive) {
    monitor_.exchange(archive);
    results_.exchange(archive);
    archive.numbers("seconds", timing_.step_seconds, timing_.monitor_seconds,
                    timing_.output_seconds);
  }

  RunSummary finish(Ending ending) {
    console_.clear_progress();
    const bool wanted = ending == Ending::interrupt || options_.final_checkpoint;
    if (wanted && !monitor_.health().diverged()) save();  // first: a scheduler may not wait long
    monitor_.conclude(stable_step_);
    RunSummary summary = results_.summarise();
    summary.ending = monitor_.failed() ? Ending::failure : ending;
    warn(summary.warnings);
    summary.warnings.insert(summary.warnings.begin(), wall_warnings_.begin(), wall_warnings_.end());
    if (folder_.writes()) results_.write(summary, options_.fields && setup_.output.fields);
    add_timing(summary);
    if (!folder_.writes()) return summary;
    on_first_rank(options_.ranks, [&] { write_summary(summary, folder_.path() / "summary.json"); });
    if (options_.plots && setup_.output.plots && ending != Ending::interrupt) draw_plots();
    return summary;
  }

  void add_timing(RunSummary& summary) {
    timing_.output_seconds += watch_.lap();
    const double cell_steps =
        static_cast<double>(summary.cells) * static_cast<double>(summary.steps);
    timing_.ns_per_cell_step = 1e9 * timing_.step_seconds / std::max(cell_steps, 1.0);
    timing_.ranks = options_.ranks.size();
    timing_.threads = tbb::this_task_arena::max_concurrency();
    summary.timing = timing_;
  }

  void draw_plots() {
    if (options_.ranks.rank() != 0) return;
    const PlotOutcome outcome = run_plot_script("run", {absolute(folder_.path())});
    if (outcome.drawn) return;
    console_.say(fmt::format("note: no plots: {}. Then draw them with: ghostcell plot {}",
                             outcome.message, folder_.path().string()));
  }

  void warn(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) console_.say("warning: " + warning);
  }

  WallTimer watch_;  ///< first, so that it times the set-up
  const Case& setup_;
  const RunOptions& options_;
  const Observer<Dim>& observe_;
  Console console_;
  RunFolder folder_;
  Simulation<Dim> simulation_;
  Monitor<Dim> monitor_;
  Results<Dim> results_;
  std::vector<std::string> wall_warnings_;
  double stable_step_ = 0;
  Timing timing_;
  WallTimer since_report_;
  WallTimer since_checkpoint_;
  long reported_steps_ = 0;
  double seconds_per_step_ = 0;
};

}  // namespace

RunSummary run_case(const Case& setup, const RunOptions& options) {
  if (setup.dimensions == 2) return CaseRunner<2>(setup, options, options.observe_2d).run();
  return CaseRunner<3>(setup, options, options.observe_3d).run();
}

}  // namespace ghostcell
