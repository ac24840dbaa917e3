#include "studies/run/judge/judge.hpp"

#include <algorithm>

#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

bool is_external_flow(const Case& setup) {
  const auto outflow = [](const CaseSide& side) { return side.type == SideType::outflow; };
  return !setup.bodies.empty() && std::any_of(setup.sides.begin(), setup.sides.end(), outflow);
}

/// A wake that leaves through long cells keeps a pressure wobbling, with no decay to extrapolate.
/// Over the last half of the run it stays within the tolerance, and is not heading out of its band.
bool wobbles_within(const Signal& signal, double tolerance) {
  const TimeSeries& series = signal.series;
  const double now = series.end_time();
  const double range = series.extremes(now / 2, now).range();
  return range <= tolerance * signal.scale &&
         std::abs(series.last() - series.at(now / 2)) < 0.9 * range;
}

}  // namespace

template <int Dim>
bool Judge<Dim>::has_enough_steps() const {
  return measured_.histories().forces().rows() >= threshold::least_steps;
}

template <int Dim>
Window Judge<Dim>::last_third() const {
  const double now = measured_.histories().forces().last(0);
  return {now * 2 / 3, now};
}

/// A wall that drifts through the grid leaves a noise with a period of its own. These are the
/// signals that move by more than that, and without it. They point into `smoothed`.
template <int Dim>
std::vector<Signal> Judge<Dim>::above_grid_noise(const std::vector<Signal>& signals,
                                                 std::deque<Smoothed>& smoothed) const {
  const Window window = last_third();
  const double width = measured_.grid_noise().width(window, measured_.scales().driving_speed);
  std::vector<Signal> found;
  for (Signal signal : signals) {
    const Smoothed& smooth = smoothed.emplace_back(signal.series, width, 0);
    signal.series = smooth.series();
    if (signal.series.rms(window.from, window.to) > smooth.noise(window.from, window.to))
      found.push_back(signal);
  }
  return found;
}

/// The fields and probes change as a body passes, but its own results and the fluid's means do not.
template <int Dim>
bool Judge<Dim>::drifts_steadily(double tolerance) const {
  if (!has_enough_steps() || !measured_.grid_noise().drifts(last_third())) return false;
  const Histories<Dim>& histories = measured_.histories();
  std::vector<Signal> signals = histories.wall_signals();
  histories.add_motion_signals(measured_.scales().peak_speed, signals);
  std::deque<Smoothed> smoothed;
  signals = above_grid_noise(signals, smoothed);
  for (const Signal& mean : fluid_means()) signals.push_back(mean);
  if (setup_.scalar)
    signals.push_back({measured_.integrals()["scalar_mean"], measured_.scales().scalar});
  // The steps beat slowly against the cells, which no smoothing removes. So means are compared.
  const Window window = last_third();
  const double middle = (window.from + window.to) / 2;
  return std::ranges::all_of(signals, [&](const Signal& signal) {
    const TimeSeries& series = signal.series;
    const double trend = series.mean(middle, window.to) - series.mean(window.from, middle);
    return std::max(std::abs(trend), series.rms(window.from, window.to) / 2) <=
           tolerance * signal.scale;
  });
}

/// The energy swings twice in a period, so it leads only where the mean velocity is still.
template <int Dim>
std::vector<Signal> Judge<Dim>::fluid_means() const {
  constexpr double last_choice = 1e-2;
  const Integrals<Dim>& integrals = measured_.integrals();
  const double speed = measured_.scales().peak_speed;
  const TimeSeries energy = integrals["kinetic_energy"];
  std::vector<Signal> found{{energy, std::max(speed * speed, energy.last()), last_choice}};
  for (int a = 0; a < Dim; ++a)
    found.push_back({integrals[std::string("mean_") + velocity_names[a]], speed});
  return found;
}

/// The reported numbers that Histories::signals() leaves out.
template <int Dim>
std::vector<Signal> Judge<Dim>::other_results() const {
  const Histories<Dim>& histories = measured_.histories();
  const Integrals<Dim>& integrals = measured_.integrals();
  const FlowScales& scales = measured_.scales();
  const double speed = std::max(scales.peak_speed, scales.driving_speed);
  const double pressure = speed * (speed + setup_.viscosity / setup_.reference.length);
  const auto at_least = [](const TimeSeries& series, double scale) {
    return Signal{series, std::max(scale, std::abs(series.last()))};
  };
  std::vector<Signal> found = fluid_means();
  found.push_back(at_least(integrals["reference_pressure"], pressure));
  for (std::size_t p = 0; p < setup_.output.probes.size(); ++p) {
    if (!histories.probe_is_whole(p)) continue;
    found.push_back(at_least(histories.probe("p", p), pressure));
    if (setup_.scalar) found.push_back({histories.probe("scalar", p), scales.scalar});
  }
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b) {
    const double load = histories.load_scale(b);
    for (const char* name : {"surface_cd", "surface_cl", "cd_pressure", "cd_friction"})
      found.push_back({histories.body(name, b), load});
    found.push_back(at_least(integrals.body("base_pressure", b), std::max(1.0, load)));
    found.push_back(at_least(integrals.body("wake_length", b), 1));
    if (setup_.scalar) found.push_back({integrals.body("wall_scalar", b), scales.scalar});
  }
  for (const char* name : {"scalar_mean", "scalar_min", "scalar_max"}) {
    if (setup_.scalar) found.push_back({integrals[name], scales.scalar});
  }
  if (setup_.exact) {
    constexpr double least_error = 1e-6;  // below it lies the pressure solver's own
    found.push_back(at_least(integrals["velocity_error"], least_error * speed));
    found.push_back(at_least(integrals["scalar_error"], least_error * scales.scalar));
  }
  return found;
}

/// Every result must be within the tolerance of its limit. So must the field, and ten times as
/// closely, unless a wake leaves the domain: its far end keeps moving long after the body has
/// stopped feeling it.
template <int Dim>
bool Judge<Dim>::steady_within(double tolerance) const {
  constexpr double field_horizon = 1000;
  if (!has_enough_steps()) return false;
  const FlowScales& scales = measured_.scales();
  for (int c = 0; c <= Dim; ++c) {
    const Approach field =
        approach_of({measured_.path(c), c < Dim ? scales.peak_speed : scales.scalar});
    const bool still = is_external_flow(setup_) ? field.latest <= std::min(30 * tolerance, 0.01)
                                                : field.remaining(field_horizon) <= tolerance / 10;
    if (!still) return false;
  }
  for (const Signal& signal : measured_.histories().signals(scales.peak_speed)) {
    if (approach_of(signal).remaining() > tolerance) return false;
  }
  const std::vector<Signal> others = other_results();
  return std::all_of(others.begin(), others.end(), [tolerance](const Signal& signal) {
    return approach_of(signal).ahead() <= tolerance || wobbles_within(signal, tolerance);
  });
}

/// The forces repeat long before a scalar has filled the domain or warmed a wall.
template <int Dim>
bool Judge<Dim>::periods_have_settled() const {
  const double tolerance = setup_.time.settled_tolerance;
  if (!periods_ || periods_->bounds[1] < setup_.output.average_from.value_or(0)) return false;
  if (setup_.time.accelerate && !setup_.scalar && periods_->converge_within(tolerance)) return true;
  if (!periods_->settled(tolerance)) return false;
  if (!setup_.scalar) return true;
  const Window window = periods_->matching(tolerance, measured_.dense_since());
  const double period = (window.to - window.from) / window.periods;
  std::vector means{measured_.integrals()["scalar_mean"]};
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b)
    means.push_back(measured_.integrals().body("wall_scalar", b));
  return window.periods > 1 && std::all_of(means.begin(), means.end(), [&](const TimeSeries& one) {
           const double drift = one.mean(window.to - period, window.to) -
                                one.mean(window.from, window.from + period);
           return std::abs(drift) <= tolerance * measured_.scales().scalar;
         });
}

/// Of the fields since the stability test, over their scales.
template <int Dim>
double Judge<Dim>::distance_moved() const {
  double distance = 0;
  for (int c = 0; c <= Dim; ++c) {
    const TimeSeries path = measured_.path(c);
    distance += (path.last() - path.at(tested_at_)) /
                (c < Dim ? measured_.scales().peak_speed : measured_.scales().scalar);
  }
  return distance;
}

template <int Dim>
void Judge<Dim>::update(bool afresh) {
  const std::size_t rows = measured_.histories().forces().rows();
  if (has_enough_steps() && (afresh || rows > searched_rows_ + searched_rows_ / 100)) {
    searched_rows_ = rows;
    const FlowScales& scales = measured_.scales();
    std::vector<Signal> signals = measured_.histories().signals(scales.peak_speed);
    for (const Signal& signal : measured_.histories().scalar_signals(scales.scalar))
      signals.push_back(signal);
    // Without a body or a probe, only the means over the fluid can show a period.
    if (setup_.bodies.empty() && setup_.output.probes.empty()) {
      for (const Signal& signal : fluid_means()) signals.push_back(signal);
    }
    std::deque<Smoothed> smoothed;
    if (measured_.grid_noise().drifts(last_third())) signals = above_grid_noise(signals, smoothed);
    periods_ = measured_.has_just_cycled() ? std::nullopt : find_periods(signals);
  }
  // A forcing can carry a stable flow to another, which the verdict does not cover.
  if (stability_ == Stability::stable && distance_moved() > threshold::seed)
    stability_ = Stability::untested;
  const CaseTime& time = setup_.time;
  test_is_due_ = (setup_.test_stability || measured_.has_cycled()) &&
                 stability_ == Stability::untested &&
                 steady_within(std::max(threshold::close, time.steady_tolerance));
  // Each signal is judged by the later half of the run, which must be free of any forcing.
  const bool steady = time.steady_tolerance > 0 &&
                      measured_.forced_until() <= measured_.flow().last(0) / 2 &&
                      steady_within(time.steady_tolerance);
  settled_ = steady || (time.settled_tolerance > 0 &&
                        (periods_have_settled() || soundness_.oscillation_lasts()));
}

template <int Dim>
void Judge<Dim>::take_verdict(Stability verdict) {
  if (verdict == Stability::untested) return;
  stability_ = verdict;
  tested_at_ = measured_.flow().last(0);
  test_is_due_ = false;
  settled_ = settled_ && verdict == Stability::stable;
}

template <int Dim>
Status Judge<Dim>::status() const {
  if (soundness_.diverged()) return Status::diverged;
  if (soundness_.oscillating()) return Status::oscillating;
  if (periods_ && periods_->repeat()) return Status::periodic;
  if (drifts_steadily(std::max(threshold::close, setup_.time.steady_tolerance)))
    return Status::steady;
  const bool just_seeded =
      stability_ == Stability::unstable && tested_at_ == measured_.flow().last(0);
  const bool steady = !test_is_due_ && !just_seeded &&
                      steady_within(std::max(threshold::close, setup_.time.steady_tolerance));
  return steady ? Status::steady : Status::unsteady;
}

template <int Dim>
bool Judge<Dim>::instability_grows() const {
  if (!has_enough_steps() || measured_.has_just_cycled()) return false;
  const Histories<Dim>& histories = measured_.histories();
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b) {
    for (const TimeSeries& force : histories.transverse_forces(b)) {
      const Approach lift = approach_of({force, histories.load_scale(b)});
      if (lift.growing() && lift.latest > 1.5 * lift.earliest) return true;
    }
  }
  return false;
}

template <int Dim>
void Judge<Dim>::serialise(Archive<Dim>& archive) {
  soundness_.serialise(archive);
  if (!archive.has("stability")) return;
  int verdict = static_cast<int>(stability_);
  archive.numbers("stability", verdict, tested_at_);
  stability_ = static_cast<Stability>(verdict);
}

template class Judge<2>;
template class Judge<3>;

}  // namespace ghostcell
