#include "studies/run/measure/measurements.hpp"

#include <algorithm>

#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

constexpr long most_steps_between_scans = 32;
/// An instability shows first in a shrinking step, and is then scanned at once.
constexpr double alarming_shrinkage = 0.85;
/// Only a 32nd harmonic could alias, and a flow that swings by itself has none in its integrals.
constexpr double samples_per_period = 32;

/// The speed to expect of a flow that no wall or inflow drives.
template <int Dim>
double forced_speed(const Case& setup, const Problem<Dim>& problem) {
  const CaseReference& reference = setup.reference;
  const double gravity = problem.scalar ? norm(problem.scalar->gravity) : 0;
  const bool pushed = problem.force || norm(problem.mean_pressure_gradient) > 0;
  return std::max(std::sqrt(gravity * std::abs(reference.scalar) * reference.length),
                  reference.velocity * (pushed ? 1 : 1e-3));
}

}  // namespace

template <int Dim>
Measurements<Dim>::Measurements(const Case& setup, Simulation<Dim>& simulation)
    : setup_(setup),
      simulation_(simulation),
      histories_(setup, simulation),
      integrals_(setup, simulation),
      fields_(simulation),
      wall_means_(setup.output.average_from) {
  for (const char* name : {"time", "kinetic_energy", "spike", "zigzag"}) flow_.add_column(name);
  for (int a = 0; a < Dim; ++a) flow_.add_column(std::string("mean_") + velocity_names[a]);
  for (int a = 0; a < Dim; ++a) flow_.add_column(std::string("path_") + velocity_names[a]);
  flow_.add_column("path_scalar");
  sample_integrals(true);
  const FieldMeasures<Dim> measures = fields_.measure();
  double& driving = scales_.driving_speed;
  driving = std::max(forced_speed(setup, simulation.problem()), imposed_speed(simulation));
  for (const CaseBody& body : setup.bodies) {
    if (body.motion) driving = std::max(driving, body.motion->peak_speed);
  }
  // Where the initial field is all that drives a flow, its peaks are about twice its rms.
  if (setup.bodies.empty()) driving = std::max(driving, 2 * measures.rms_speed);
  scanned_speed_ = std::max(driving, measures.rms_speed);
  add_flow_row(measures, {});
  keep_as_sound();
}

template <int Dim>
double Measurements<Dim>::forced_until() const {
  const Problem<Dim>& problem = simulation_.problem();
  double until = changed_at_;
  const auto include = [&until](const auto& given) {
    if (given) until = std::max(until, given.varies_until);
  };
  for (const CaseBody& body : setup_.bodies) {
    if (body.motion && body.motion->driven) return INFINITY;
  }
  include(problem.force);
  if (problem.scalar) include(problem.scalar->source);
  for (const Side<Dim>& side : problem.sides) include(side.velocity), include(side.scalar.given);
  for (const Obstacle<Dim>& body : problem.obstacles)
    include(body.velocity), include(body.scalar.given);
  return until;
}

template <int Dim>
void Measurements<Dim>::sample_integrals(bool landmarks) {
  sample_wall_flow(simulation_, wall_flow_);
  integrals_.sample(wall_flow_, landmarks);
}

template <int Dim>
void Measurements<Dim>::sample_means(double period) {
  const Clock& clock = simulation_.clock();
  // No period is known in the first steps, and a forcing may hold any frequency.
  const bool every_step = clock.steps < 2 * threshold::least_steps ||
                          forced_until() >= clock.time - 2 * clock.last_step;
  const auto stride = static_cast<long>(period / clock.last_step / samples_per_period);
  const bool due = every_step || (period > 0 && clock.steps % std::max(stride, 1L) == 0);
  if (!every_step && period == 0) dense_since_ = clock.time;
  if (due) sample_integrals(false);
  if (setup_.has_motion()) return;  // the points of the walls change from step to step
  const bool averages = wall_means_.averages_at(clock.time);
  if (averages && !due) sample_wall_flow(simulation_, wall_flow_);
  if (due || averages || period == 0) wall_means_.add(clock.time, wall_flow_, period);
}

template <int Dim>
bool Measurements<Dim>::scan_is_due(double stable_step) const {
  const long interval =
      std::clamp(scanned_step_ / 6, std::min(scanned_step_ + 1, 6L), most_steps_between_scans);
  return simulation_.clock().steps >= scanned_step_ + interval ||
         stable_step < alarming_shrinkage * scanned_stable_step_;
}

template <int Dim>
Symptoms Measurements<Dim>::scan(double stable_step, bool finite) {
  const Clock& clock = simulation_.clock();
  if (simulation_.walls_move()) {
    fields_.find_fluid();
    std::vector<double>& of_other_walls = sound_wall_flow_.values;
    const double reference = of_other_walls.back();
    of_other_walls.assign(simulation_.surface().sites.size() * WallFlow<Dim>::per_site, NAN);
    of_other_walls.push_back(reference);
  }
  const FieldMeasures<Dim> measures = fields_.measure();
  scales_.driving_speed = std::max(scales_.driving_speed, imposed_speed(simulation_));
  scanned_speed_ = std::max(scales_.driving_speed, measures.rms_speed);
  Symptoms symptoms{.time = clock.time,
                    .step = clock.steps,
                    .finite = finite && measures.finite(),
                    .spike = measures.spike / scanned_speed_,
                    .growth = measures.spike / std::max(scales_.driving_speed, scales_.sound_speed),
                    .zigzag = zigzag(),
                    .stable_step = stable_step};
  std::copy(measures.spike_at.begin(), measures.spike_at.end(), symptoms.spike_at.begin());
  if (symptoms.finite) {
    sample_integrals(true);
    add_flow_row(measures, symptoms);
  }
  scanned_step_ = clock.steps;
  scanned_stable_step_ = stable_step;
  return symptoms;
}

template <int Dim>
void Measurements<Dim>::keep_as_sound() {
  scales_.sound_speed = scanned_speed_;
  fields_.keep();
  sound_wall_flow_ = wall_flow_;
}

/// The paths add up the changes from scan to scan, so their growth is how far the field moved.
template <int Dim>
void Measurements<Dim>::add_flow_row(const FieldMeasures<Dim>& measures, const Symptoms& symptoms) {
  const double time = simulation_.clock().time;
  std::vector<double> row{time, integrals_["kinetic_energy"].last(), symptoms.spike,
                          symptoms.zigzag};
  for (int a = 0; a < Dim; ++a)
    row.push_back(integrals_[std::string("mean_") + velocity_names[a]].last());
  for (const double change : measures.change) {
    if (flow_.rows() == 0) {
      row.push_back(0);
    } else {  // while the flow is unsound, the kept field is older than the last row
      const double share = (time - flow_.last(0)) / (time - fields_.kept_time());
      row.push_back(flow_.last(row.size()) + (change > 0 ? share * change : 0));
    }
  }
  flow_.add_row(row);
  scales_.peak_speed =
      std::max({scales_.peak_speed, measures.rms_speed, 1e-6 * scales_.driving_speed});
  const double range =
      setup_.scalar ? integrals_["scalar_max"].last() - integrals_["scalar_min"].last() : 0;
  scales_.scalar = std::max({scales_.scalar, range, 1e-3 * setup_.reference.scalar});
}

template <int Dim>
bool Measurements<Dim>::has_just_cycled() const {
  return has_cycled() && simulation_.clock().steps < cycled_step_ + threshold::least_steps;
}

template <int Dim>
double Measurements<Dim>::zigzag() const {
  constexpr std::size_t rows = 32;
  constexpr double least_scale = 1e-2;
  constexpr double step_allowance = 10;  // the step follows a maximum, which is never quite smooth
  const Table& forces = histories_.forces();
  if (forces.rows() < threshold::least_steps || has_just_cycled()) return 0;
  const TimeSeries step{&forces, forces.column("dt")};
  double worst = 0;
  if (setup_.time.courant > threshold::stable_courant(setup_.order))
    worst = step.zigzag(rows) / (step_allowance * step.last());
  if (simulation_.walls_move())
    return worst;  // such forces are noisy, and the summary says how much
  for (const Signal& signal : histories_.wall_signals()) {
    worst = std::max(worst, signal.series.zigzag(rows) / std::max(signal.scale, least_scale));
  }
  return worst;
}

template <int Dim>
const Imbalances& Measurements<Dim>::audit() {
  if (audited_step_ != simulation_.clock().steps) audit_ = simulation_.audit();
  audited_step_ = simulation_.clock().steps;
  return audit_;
}

template <int Dim>
void Measurements<Dim>::resume() {
  sample_wall_flow(simulation_, wall_flow_);
  sound_wall_flow_ = wall_flow_;
  if (integrals_["time"].size() > 0) return;
  // The checkpoint is of version 0.1.0, which has neither the integrals nor the kept field.
  integrals_.sample(wall_flow_, true);
  fields_.keep();
  dense_since_ = simulation_.clock().time;
  scales_.scalar = std::max(scales_.scalar, 1e-3 * setup_.reference.scalar);
}

template <int Dim>
void Measurements<Dim>::serialise(Archive<Dim>& archive) {
  histories_.serialise(archive);
  integrals_.serialise(archive);
  wall_means_.serialise(archive);
  archive.list("flow", flow_.values());
  archive.numbers("monitor", scales_.driving_speed, scales_.sound_speed, scales_.peak_speed,
                  scales_.scalar, scanned_stable_step_, scanned_step_);
  if (!archive.has("sampling")) return;
  fields_.serialise(archive);
  constexpr double none = -1;
  double momentum = audit_.momentum.value_or(none);
  double scalar = audit_.scalar.value_or(none);
  archive.numbers("sampling", dense_since_, changed_at_, scanned_speed_, audited_step_, audit_.mass,
                  momentum, scalar);
  if (momentum != none) audit_.momentum = momentum;
  if (scalar != none) audit_.scalar = scalar;
  if (archive.has("cycled")) archive.numbers("cycled", cycled_step_);
}

template class Measurements<2>;
template class Measurements<3>;

}  // namespace ghostcell
