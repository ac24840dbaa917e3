#include "studies/run/monitor.hpp"

#include <algorithm>
#include <numbers>

namespace ghostcell {
namespace {

constexpr long most_steps_between_surveys = 32;
constexpr long least_steps_for_a_verdict = 48;
/// An instability shows first in a shrinking step, and is then surveyed at once.
constexpr double alarming_shrinkage = 0.85;
/// A run whose time ran out counts as steady if it is this close.
constexpr double closing_tolerance = 1e-3;
/// The steps that land on the end are shorter, which disturbs a steady flow a little.
constexpr long closing_steps = 128;
/// RKW3's limit for advection. Only above it can an instability keep itself bounded through the
/// step.
constexpr double stable_courant = std::numbers::sqrt3;

template <int Dim>
double forcing_varies_until(const Problem<Dim>& problem) {
  double until = 0;
  const auto include = [&until](const auto& given) {
    if (given) until = std::max(until, given.varies_until);
  };
  include(problem.force);
  if (problem.scalar) include(problem.scalar->source);
  for (const Side<Dim>& side : problem.sides) include(side.velocity), include(side.scalar.given);
  for (const Obstacle<Dim>& body : problem.obstacles)
    include(body.velocity), include(body.scalar.given);
  return until;
}

/// The speed to expect of a flow that no wall or inflow drives.
template <int Dim>
double forced_speed(const Case& setup, const Problem<Dim>& problem) {
  const CaseReference& reference = setup.reference;
  const double gravity = problem.scalar ? norm(problem.scalar->gravity) : 0;
  return std::max(std::sqrt(gravity * std::abs(reference.scalar) * reference.length),
                  reference.velocity * (problem.force ? 1 : 1e-3));
}

bool is_external_flow(const Case& setup) {
  const auto outflow = [](const CaseSide& side) { return side.type == SideType::outflow; };
  return !setup.bodies.empty() && std::any_of(setup.sides.begin(), setup.sides.end(), outflow);
}

std::string path_column(int component, int dimensions) {
  return std::string("path_") + (component < dimensions ? velocity_names[component] : "scalar");
}

}  // namespace

template <int Dim>
Monitor<Dim>::Monitor(const Case& setup, Simulation<Dim>& simulation)
    : setup_(setup),
      simulation_(simulation),
      recorder_(setup, simulation),
      survey_(simulation),
      driving_speed_(
          std::max(forced_speed(setup, simulation.problem()), imposed_speed(simulation))) {
  for (const char* name : {"time", "kinetic_energy", "spike", "zigzag"}) flow_.add_column(name);
  for (int a = 0; a < Dim; ++a) flow_.add_column(std::string("mean_") + velocity_names[a]);
  for (int c = 0; c <= Dim; ++c) flow_.add_column(path_column(c, Dim));
  const FlowMeasures<Dim> measures = survey_.measure();
  // Where the initial field is all that drives a flow, its peaks are about twice its rms.
  if (setup.bodies.empty()) driving_speed_ = std::max(driving_speed_, 2 * measures.rms_speed);
  sound_speed_ = std::max(driving_speed_, measures.rms_speed);
  add_flow_row(measures, {});
}

template <int Dim>
bool Monitor<Dim>::after_step(double stable_step) {
  const long steps = simulation_.clock().steps;
  const bool finite = stable_step > 0 && recorder_.record();
  const long interval =
      std::clamp(surveyed_step_ / 6, std::min(surveyed_step_ + 1, 6L), most_steps_between_surveys);
  const bool due = steps >= surveyed_step_ + interval ||
                   stable_step < alarming_shrinkage * surveyed_stable_step_;
  if (finite && !due) return false;
  const bool sound = take_survey(stable_step, finite);
  if (steps > searched_step_ + searched_step_ / 100) look_for_periods();
  judge();
  return sound;
}

template <int Dim>
void Monitor<Dim>::conclude(double stable_step) {
  if (surveyed_step_ != simulation_.clock().steps) take_survey(stable_step, true);
  look_for_periods();
}

template <int Dim>
void Monitor<Dim>::resume() {
  survey_.keep();
  look_for_periods();
  judge();
}

template <int Dim>
bool Monitor<Dim>::take_survey(double stable_step, bool finite) {
  const Clock& clock = simulation_.clock();
  const FlowMeasures<Dim> measures = survey_.measure();
  driving_speed_ = std::max(driving_speed_, imposed_speed(simulation_));
  const double speed = std::max(driving_speed_, measures.rms_speed);
  Symptoms symptoms{.time = clock.time,
                    .step = clock.steps,
                    .finite = finite && measures.finite(),
                    .spike = measures.spike / speed,
                    .growth = measures.spike / std::max(driving_speed_, sound_speed_),
                    .zigzag = zigzag(),
                    .stable_step = stable_step};
  std::copy(measures.spike_at.begin(), measures.spike_at.end(), symptoms.spike_at.begin());
  const bool sound = health_.examine(symptoms);
  if (symptoms.finite) add_flow_row(measures, symptoms);
  if (sound) {
    sound_speed_ = speed;
    survey_.keep();
  }
  surveyed_step_ = clock.steps;
  surveyed_stable_step_ = stable_step;
  return sound;
}

/// The paths add up the changes from survey to survey, so their growth is how far the field moved.
template <int Dim>
void Monitor<Dim>::add_flow_row(const FlowMeasures<Dim>& measures, const Symptoms& symptoms) {
  const double time = simulation_.clock().time;
  std::vector<double> row{time, measures.kinetic_energy, symptoms.spike, symptoms.zigzag};
  row.insert(row.end(), measures.mean_velocity.begin(), measures.mean_velocity.end());
  for (const double change : measures.change) {
    if (flow_.rows() == 0) {
      row.push_back(0);
    } else {  // after a restart the kept field is not that of the last row
      const double share = (time - flow_.last(0)) / (time - survey_.kept_time());
      row.push_back(flow_.last(row.size()) + (change > 0 ? share * change : 0));
    }
  }
  flow_.add_row(row);
  peak_speed_ = std::max({peak_speed_, measures.rms_speed, 1e-6 * driving_speed_});
  peak_scalar_range_ = std::max(peak_scalar_range_, measures.scalar_range);
}

template <int Dim>
double Monitor<Dim>::zigzag() const {
  constexpr std::size_t rows = 32;
  constexpr double least_scale = 1e-2;
  constexpr double step_allowance = 10;  // the step follows a maximum, which is never quite smooth
  const NumberTable& forces = recorder_.forces();
  if (forces.rows() < least_steps_for_a_verdict) return 0;
  const TimeSeries step{&forces, forces.column("dt")};
  double worst = 0;
  if (setup_.time.courant > stable_courant)
    worst = step.zigzag(rows) / (step_allowance * step.last());
  for (const Signal& signal : recorder_.wall_signals()) {
    worst = std::max(worst, signal.series.zigzag(rows) / std::max(signal.scale, least_scale));
  }
  return worst;
}

template <int Dim>
void Monitor<Dim>::look_for_periods() {
  searched_step_ = simulation_.clock().steps;
  if (searched_step_ < least_steps_for_a_verdict) return;
  periods_ = find_periods(recorder_.signals(peak_speed_));
}

/// The forces and probes must be within the tolerance of their limits. So must the field, and ten
/// times as closely, unless a wake leaves the domain: its far end keeps moving long after the
/// body has stopped feeling it.
template <int Dim>
bool Monitor<Dim>::steady_within(double tolerance) const {
  constexpr double field_horizon = 1000;
  if (recorder_.forces().rows() < least_steps_for_a_verdict) return false;
  for (int c = 0; c <= Dim; ++c) {
    const double scale =
        c < Dim ? peak_speed_
                : std::max(peak_scalar_range_, 1e-3 * std::abs(setup_.reference.scalar));
    const Approach field = approach_of({{&flow_, flow_.column(path_column(c, Dim))}, scale});
    const bool still = is_external_flow(setup_) ? field.latest <= std::min(30 * tolerance, 0.01)
                                                : field.remaining(field_horizon) <= tolerance / 10;
    if (!still) return false;
  }
  const std::vector<Signal> signals = recorder_.signals(peak_speed_);
  return std::all_of(signals.begin(), signals.end(), [tolerance](const Signal& signal) {
    return approach_of(signal).remaining() <= tolerance;
  });
}

template <int Dim>
bool Monitor<Dim>::steady_at_the_end() const {
  const double tolerance = std::max(closing_tolerance, setup_.time.steady_tolerance);
  if (steady_within(tolerance)) return true;
  if (nearly_steady_step_ == 0 || nearly_steady_step_ < surveyed_step_ - closing_steps)
    return false;
  const std::vector<Signal> signals = recorder_.signals(peak_speed_);
  return std::all_of(signals.begin(), signals.end(), [tolerance](const Signal& signal) {
    return approach_of(signal).latest <= tolerance;
  });
}

template <int Dim>
void Monitor<Dim>::judge() {
  const CaseTime& time = setup_.time;
  const double now = simulation_.clock().time;
  const bool closing = time.end - now < closing_steps * simulation_.clock().last_step;
  if (closing && steady_within(closing_tolerance)) nearly_steady_step_ = surveyed_step_;
  // Each signal is judged by the later half of the run, which must be free of any forcing.
  const bool steady = time.steady_tolerance > 0 &&
                      forcing_varies_until(simulation_.problem()) <= now / 2 &&
                      steady_within(time.steady_tolerance);
  const bool averaged = periods_ && periods_->bounds[1] >= setup_.output.average_from.value_or(0);
  const bool repeats = averaged && periods_->settled(time.settled_tolerance);
  settled_ = steady || (time.settled_tolerance > 0 && (repeats || health_.oscillation_lasts()));
}

template <int Dim>
Status Monitor<Dim>::status() const {
  if (health_.diverged()) return Status::diverged;
  if (health_.oscillating()) return Status::oscillating;
  if (periods_ && periods_->repeat()) return Status::periodic;
  return steady_at_the_end() ? Status::steady : Status::unsteady;
}

template <int Dim>
bool Monitor<Dim>::instability_grows() const {
  if (recorder_.forces().rows() < least_steps_for_a_verdict) return false;
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b) {
    const Approach lift = approach_of({recorder_.body("cl", b), recorder_.load_scale(b)});
    if (lift.growing() && lift.latest > 1.5 * lift.earliest) return true;
  }
  return false;
}

template <int Dim>
void Monitor<Dim>::exchange(Archive<Dim>& archive) {
  recorder_.exchange(archive);
  health_.exchange(archive);
  archive.list("flow", flow_.values());
  archive.numbers("monitor", driving_speed_, sound_speed_, peak_speed_, peak_scalar_range_,
                  surveyed_stable_step_, surveyed_step_, nearly_steady_step_);
}

template class Monitor<2>;
template class Monitor<3>;

}  // namespace ghostcell
