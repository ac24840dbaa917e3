#include "studies/run/runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/task_arena.h>

#include "ghostcell/run/plots.hpp"
#include "studies/case/given.hpp"
#include "studies/case/sections.hpp"
#include "studies/output/collective.hpp"
#include "studies/run/measure/motion.hpp"
#include "studies/run/summarise.hpp"
#include "studies/run/write/stored_bodies.hpp"

namespace ghostcell {
namespace {

constexpr double seconds_between_reports = 0.5;

template <int Dim>
void observe(const RunOptions& options, Simulation<Dim>& simulation) {
  const auto& observer = std::get<Dim - 2>(std::tie(options.observe_2d, options.observe_3d));
  if (observer) observer(simulation);
}

}  // namespace

template <int Dim>
Simulation<Dim> set_up_simulation(const Case& setup, const Communicator& ranks, bool resumes) {
  Problem<Dim> problem;
  Walls<Dim> walls;
  on_all_ranks(ranks, [&] { problem = make_problem<Dim>(setup); });
  if (!resumes) carry_on_motion(setup, ranks, problem);
  on_all_ranks(ranks, [&] { walls = case_walls(setup, problem); });
  try {
    Simulation<Dim> simulation(std::move(problem), std::move(walls), ranks);
    if (!resumes && !setup.initial.from.empty()) start_from_fields(simulation, setup.initial.from);
    return simulation;
  } catch (const SolveFailed& failure) {
    throw SolveFailed(std::string("in the starting projection, ") + failure.what());
  }
}

template <int Dim>
Runner<Dim>::Runner(Case setup, RunOptions options, Purpose purpose)
    : setup_(std::move(setup)),
      options_(std::move(options)),
      purpose_(purpose),
      console_(options_.quiet || options_.ranks.rank() != 0),
      folder_(setup_, options_),
      simulation_(set_up_simulation<Dim>(setup_, options_.ranks, folder_.resumes())),
      measured_(setup_, simulation_),
      judge_(setup_, measured_),
      shortcuts_(setup_, simulation_, measured_),
      files_(setup_, simulation_, measured_, folder_) {
  if (folder_.resumes()) restore();
  contact_ = contact_of(setup_, simulation_);
  if (contact_ && simulation_.clock().steps == 0)
    throw BadInput(*contact_ + ": move it away, or use a finer grid");
  stable_step_ = simulation_.stable_step(setup_.time.courant);
  folder_.open();
  introduce();
  observe(options_, simulation_);
  timing_.setup_seconds = watch_.lap();
  since_report_.lap();
}

template <int Dim>
void Runner<Dim>::step() {
  if (judge_.failed()) throw std::logic_error("a run that has failed cannot go on");
  if (setup_.time.accelerate) {
    take_shortcut();
    if (simulation_.clock().steps == 0 && stop_is_requested()) return stop();
  }
  watch_.lap();
  const double step = step_to_end() > 0 ? step_to_end() : wanted_step();
  files_.before_step(step);
  timing_.monitor_seconds += watch_.lap();
  simulation_.advance(step);
  stable_step_ = simulation_.stable_step(setup_.time.courant);
  timing_.step_seconds += watch_.lap();
  if (shortcuts_.have_upset(stable_step_)) start_over("the shortcuts have upset the flow");

  const bool finite = stable_step_ > 0 && measured_.record_step();
  if (finite) measured_.sample_means(judge_.periods() ? judge_.periods()->length() : 0);
  if (!finite || measured_.scan_is_due(stable_step_)) scan(finite, false);
  if (judge_.soundness().diverged()) return;
  check_motion();
  files_.after_step();
  observe(options_, simulation_);
  timing_.monitor_seconds += watch_.lap();
  attend_to_the_clock();
}

template <int Dim>
void Runner<Dim>::take_shortcut() {
  if (!shortcuts_.take(wanted_step(), options_.stop)) return;
  if (shortcuts_.cycles() > 0) measured_.note_cycle();
  stable_step_ = simulation_.stable_step(setup_.time.courant);
}

template <int Dim>
void Runner<Dim>::start_over(const std::string& reason) {
  console_.say(fmt::format("note: {}. It starts over at t = {:.4g}, in physical time", reason,
                           simulation_.clock().time));
  shortcuts_.start_over();
  measured_.note_cycle();
  stable_step_ = simulation_.stable_step(setup_.time.courant);
}

template <int Dim>
void Runner<Dim>::scan(bool finite, bool afresh) {
  if (!measured_.scanned() && judge_.examine(measured_.scan(stable_step_, finite)))
    measured_.keep_as_sound();
  judge_.update(afresh);
  if (judge_.failed()) return;
  check_fixed_step();
  if (judge_.wants_stability_test()) check_stability();
}

template <int Dim>
void Runner<Dim>::check_stability() {
  if (purpose_ == Purpose::start) return judge_.take_verdict(Stability::stable);
  const double lacking =
      memory_estimate(setup_) + stability_test_bytes(setup_) - memory_of_all_machines();
  if (options_.ranks.max(lacking) > 0) {
    warn_early(
        "there is no memory to test the steady flow's stability: it may be steady only by its "
        "symmetry");
    return judge_.take_verdict(Stability::stable);
  }
  console_.say(
      fmt::format("testing the stability of the flow at t = {:.4g}", simulation_.clock().time));
  measured_.audit();  // the test overwrites the step that it needs
  const FlowScales& scales = measured_.scales();
  const StabilityResult found =
      shortcuts_.test_stability({wanted_step(), std::max(scales.driving_speed, scales.peak_speed),
                                 [this] { return interrupted_ || stop_is_requested(); }});
  if (found.verdict == Stability::unstable && !found.seeded) {
    warn_early(
        "a disturbance grows on this grid, though the flow lies below its published onset of "
        "shedding. That comes of cells that grow fast: lower grid.stretch");
    return judge_.take_verdict(Stability::stable);
  }
  judge_.take_verdict(found.verdict);
  if (judge_.stability() != Stability::unstable) return;
  // Only a run in physical time can tell whether a symmetry would have held the flow.
  if (setting_of(setup_, "flow.disturbance") == "0")
    return start_over("the shortcuts have found a steady flow that is unstable");
  stable_step_ = simulation_.stable_step(setup_.time.courant);
  console_.say(
      fmt::format("note: the flow looks steady at t = {:.4g}, but is unstable. It goes on "
                  "with the disturbance that grew",
                  simulation_.clock().time));
}

template <int Dim>
double Runner<Dim>::step_to_end() const {
  return step_towards(setup_.time.end, simulation_.clock().time, wanted_step());
}

template <int Dim>
std::optional<Ending> Runner<Dim>::ending() const {
  if (judge_.failed()) return Ending::failure;
  if (step_to_end() == 0) return Ending::end_time;
  if (contact_) return Ending::contact;
  if (judge_.settled()) return Ending::settled;
  const long most = setup_.time.max_steps;
  if (most > 0 && simulation_.clock().steps >= most) return Ending::max_steps;
  if (interrupted_) return Ending::interrupt;
  return {};
}

template <int Dim>
void Runner<Dim>::set_wall_velocity(int body, const Formulas& velocity) {
  if (body < 0 || body >= setup_.bodies.size())
    throw BadInput(
        fmt::format("there is no body {}: this case has {}", body, setup_.bodies.size()));
  if (velocity.size() != Dim)
    throw BadInput(fmt::format("a wall's velocity needs {} formulas, one for each axis", Dim));
  simulation_.set_wall_velocity(body, given_vector<Dim>(velocity));
  measured_.note_forcing();
  shortcuts_.end();
  stable_step_ = simulation_.stable_step(setup_.time.courant);
}

template <int Dim>
void Runner<Dim>::restore() {
  read_checkpoint<Dim>(folder_.checkpoint(), simulation_,
                       [this](auto& archive) { serialise(archive); });
  const Clock& clock = simulation_.clock();
  if (clock.time > setup_.time.end * (1 + 1e-9)) {
    throw BadInput(fmt::format("cannot resume {}: it has reached t = {:g}, beyond time.end = {:g}",
                               folder_.path().string(), clock.time, setup_.time.end));
  }
  measured_.resume();
  judge_.update(true);
  reported_steps_ = clock.steps;
}

template <int Dim>
void Runner<Dim>::introduce() {
  const Walls<Dim>& walls = simulation_.walls();
  const Index<Dim> cells = walls.grid.box().end;
  const Vec<Dim> alpha = walls.alpha_max();
  std::string line = fmt::format("{}: Re {:g}, {} cells, order {}", setup_.name, setup_.reynolds,
                                 fmt::join(cells, " x "), setup_.order);
  if (!walls.ghosts.empty()) {
    line += fmt::format(", {} ghosts ({}), largest alpha {:.3f}", walls.ghosts.size(),
                        scheme_name(setup_.method.scheme),
                        *std::max_element(alpha.begin(), alpha.end()));
  }
  if (const double share = blockage(setup_); share > 0)
    line += fmt::format(", blockage {:.2g} %", 100 * share);
  console_.say(line);
  line = boundary_layer_text(boundary_layers(setup_, walls));
  if (!line.empty()) console_.say(line);
  for (const std::string& note : setup_.notes) console_.say("note: " + note);
  if (simulation_.clock().time < setup_.disturbance_end)
    console_.say("note: " + disturbance_text(setup_));
  if (const auto advice = advice_on_frame(setup_)) console_.say("note: " + *advice);
  if (!shortcuts_.hindrance().empty())
    console_.say("note: time.accelerate takes no shortcuts, as " + shortcuts_.hindrance());
  for (const std::string& warning : wall_warnings(setup_, walls)) warn_early(warning);
  if (const auto doubt = folder_.resumes() ? std::nullopt : doubt_about_start(setup_, simulation_))
    warn_early(*doubt);
  check_fixed_step();
  if (folder_.resumes()) {
    console_.say(fmt::format("resuming at t = {:g}", simulation_.clock().time));
  } else if (options_.resume) {
    console_.say("note: there is no checkpoint yet, so the run starts from the beginning");
  }
}

template <int Dim>
void Runner<Dim>::warn_early(const std::string& warning) {
  early_warnings_.push_back(warning);
  console_.say("warning: " + warning);
}

/// The default step takes about 32 to a period. With 13, amplitudes are off by 1 %.
template <int Dim>
void Runner<Dim>::check_fixed_step() {
  const bool only_the_spin = measured_.forced_until() <= setup_.disturbance_end;
  if (!setup_.time.step || step_outruns_forcing_ || only_the_spin) return;
  const double longest = simulation_.forcing_step(*setup_.time.step);
  step_outruns_forcing_ = *setup_.time.step > 2.5 * longest;
  if (!step_outruns_forcing_) return;
  warn_early(fmt::format(
      "time.step = {:g} is too long to follow what depends on t, near t = {:.4g}: use {:.2g} or "
      "less, or leave it out",
      *setup_.time.step, simulation_.clock().time, longest));
}

template <int Dim>
void Runner<Dim>::check_motion() {
  if (!setup_.has_motion()) return;
  contact_ = contact_of(setup_, simulation_);
  motion_doubted_.resize(setup_.bodies.size());
  for (const std::string& doubt : doubts_about_motion(setup_, simulation_, motion_doubted_))
    warn_early(doubt);
}

template <int Dim>
bool Runner<Dim>::stop_is_requested() const {
  return options_.ranks.max(options_.stop != nullptr && *options_.stop ? 1.0 : 0.0) > 0;
}

/// Signals and wall clocks differ from rank to rank, so the ranks first agree on what is due.
template <int Dim>
void Runner<Dim>::attend_to_the_clock() {
  const double interval = setup_.output.checkpoint_seconds;
  std::array<double, 3> due{options_.stop != nullptr && *options_.stop ? 1.0 : 0.0,
                            since_report_.seconds(), since_checkpoint_.seconds()};
  options_.ranks.max(due);
  if (due[0] > 0) return stop();
  if (due[1] > seconds_between_reports) report_progress();
  if (interval > 0 && due[2] > interval) save();
  timing_.output_seconds += watch_.lap();
}

template <int Dim>
void Runner<Dim>::report_progress() {
  files_.write_tables();
  const Clock& clock = simulation_.clock();
  Progress progress{clock.time, setup_.time.end, clock.steps, clock.last_step,
                    (setup_.time.end - clock.time) / clock.last_step};
  if (const long most = setup_.time.max_steps; most > 0)
    progress.steps_left = std::min(progress.steps_left, static_cast<double>(most - clock.steps));
  for (int a = 0; a < Dim && !setup_.bodies.empty(); ++a)
    progress.force.push_back(histories().body(std::array{"cd", "cl", "cs"}[a], 0).last());
  console_.show(progress, since_report_.lap() / static_cast<double>(clock.steps - reported_steps_));
  reported_steps_ = clock.steps;
}

template <int Dim>
void Runner<Dim>::save() {
  if (!folder_.writes()) return;
  measured_.audit();  // a resumed run may take no step
  write_checkpoint<Dim>(folder_.checkpoint(), folder_.case_text(), simulation_,
                        [this](auto& archive) { serialise(archive); });
  since_checkpoint_.lap();
}

template <int Dim>
void Runner<Dim>::serialise(Archive<Dim>& archive) {
  measured_.serialise(archive);
  judge_.serialise(archive);
  shortcuts_.serialise(archive);
  files_.serialise(archive);
  archive.numbers("seconds", timing_.step_seconds, timing_.monitor_seconds, timing_.output_seconds);
}

template <int Dim>
RunSummary Runner<Dim>::summary() {
  const Ending reason = ending().value_or(Ending::interrupt);
  scan(true, true);
  RunSummary summary = summarise_run(setup_, simulation_, measured_, judge_);
  summary.ending = judge_.failed() ? Ending::failure : reason;
  if (summary.ending == Ending::contact)
    summary.warnings.push_back("the run has stopped, as " + contact_.value_or(""));
  summary.warnings.insert(summary.warnings.begin(), early_warnings_.begin(), early_warnings_.end());
  const double cell_steps = static_cast<double>(summary.cells) * static_cast<double>(summary.steps);
  timing_.ns_per_cell_step = 1e9 * timing_.step_seconds / std::max(cell_steps, 1.0);
  timing_.shortcut_seconds = shortcuts_.seconds();
  summary.accelerated = shortcuts_.taken();
  timing_.ranks = options_.ranks.size();
  timing_.threads = tbb::this_task_arena::max_concurrency();
  summary.timing = timing_;
  return summary;
}

template <int Dim>
RunSummary Runner<Dim>::write() {
  console_.clear_progress();
  watch_.lap();
  const bool interrupted = ending() == Ending::interrupt;
  // First, as a scheduler may not wait long, and as the last scan is no part of an unbroken run.
  if ((interrupted || options_.final_checkpoint) && !judge_.soundness().diverged()) save();
  RunSummary run = summary();
  interrupted_ = false;
  for (std::size_t w = early_warnings_.size(); w < run.warnings.size(); ++w)
    console_.say("warning: " + run.warnings[w]);
  if (!folder_.writes()) return run;
  files_.write(run, reported_wall_flow(measured_, run.status),
               options_.fields && setup_.output.fields);
  run.timing.output_seconds = timing_.output_seconds += watch_.lap();
  on_first_rank(options_.ranks, [&] { write_summary(run, folder_.path() / "summary.json"); });
  if (options_.plots && setup_.output.plots && !interrupted) draw_plots();
  return run;
}

template <int Dim>
void Runner<Dim>::draw_plots() {
  if (options_.ranks.rank() != 0) return;
  try {
    draw_run_plots(folder_.path());
  } catch (const std::exception& error) {
    console_.say(fmt::format("note: no plots: {}. Then draw them with: ghostcell plot {}",
                             error.what(), folder_.path().string()));
  }
}

template Simulation<2> set_up_simulation(const Case&, const Communicator&, bool);
template Simulation<3> set_up_simulation(const Case&, const Communicator&, bool);
template class Runner<2>;
template class Runner<3>;

}  // namespace ghostcell
