// Bodies that move, against published values and against fixed ones.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "studies/accuracy/validation.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

/// A run's forces.csv. Each force in it is a mean over the step that ends at the row's time.
class StepMeans {
 public:
  explicit StepMeans(const BatchRun& run) {
    if (run.sound()) table_ = Table::from_csv(read_file(run.folder / "forces.csv"));
  }

  /// Of a column times weight(t), from a time to the end.
  template <class Weight>
  std::optional<double> integral(const std::string& name, double from, const Weight& weight) const {
    if (table_.rows() == 0) return std::nullopt;
    const std::vector<double> values = table_.numbers(name);
    const std::vector<double> times = table_.numbers("time");
    double sum = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
      const double start = std::max(times[row - 1], from);
      if (times[row] > start)
        sum += (times[row] - start) * values[row] * weight((start + times[row]) / 2);
    }
    return sum;
  }
  std::vector<double> column(const std::string& name) const {
    return table_.rows() == 0 ? std::vector<double>{} : table_.numbers(name);
  }

 private:
  Table table_;
};

std::optional<double> swing_across(const BatchRun& run) {
  const std::optional<std::vector<double>> amplitude = run.body().amplitude;
  return amplitude ? std::optional(amplitude->at(1)) : std::nullopt;
}

Validation towed_cylinder() {
  const std::string name = "towed-cylinder";
  return {name,
          {validation_job(name),
           validation_job(name, "fixed",
                          {R"(body.0.motion.displacement=["0","0"])", "initial.velocity=[1,0]"})},
          [](const ValidationRuns& runs) {
            return std::vector{score("mean Cd", runs[0]->body().cd_mean,
                                     runs[1]->body().cd_mean.value_or(NAN),
                                     "ours, at rest in a stream", 0.01)};
          }};
}

/// Morison's coefficients are Fourier means, here over the last three periods.
std::vector<Check> score_oscillating_cylinder(const ValidationRuns& runs) {
  constexpr double pi = std::numbers::pi;
  constexpr double rate = 2 * pi / 5;
  constexpr double span = 15;
  const StepMeans forces(*runs[0]);
  const double from = sound_summary(*runs[0]).time - span;
  const PublishedFlow flow{"oscillating-cylinder", 100};
  const auto drag = [](double t) { return 3 * pi / 4 / span * std::cos(rate * t); };
  const auto inertia = [](double t) { return -4 / (pi * rate * span) * std::sin(rate * t); };
  const auto noise = [](const std::string& label, std::optional<double> ours, double limit) {
    return score(label, ours, 0, "a smooth force", limit);
  };
  return {flow.score("Morison's Cd", "cd", forces.integral("cd_0", from, drag), 0.03),
          flow.score("Morison's Cm", "cm", forces.integral("cd_0", from, inertia), 0.02),
          noise("noise", runs[0]->body().noise, 0.03),
          noise("noise at a quarter of the step", runs[1]->body().noise,
                runs[0]->body().noise.value_or(0))};
}

std::vector<Check> score_heaving_airfoil(const ValidationRuns& runs) {
  constexpr double start = 4;
  std::vector<Check> checks;
  for (const bool pitches : {false, true}) {
    const StepMeans forces(*runs[pitches ? 1 : 0]);
    const PublishedFlow flow{pitches ? "pitching-airfoil" : "heaving-airfoil", 1000};
    const std::string motion = pitches ? ", heave and pitch" : ", heave";
    constexpr double limit = 0.03;
    checks.push_back(flow.score("impulse" + motion, "impulse",
                                forces.integral("cl_0", start, [](double) { return 0.5; }), limit));
    checks.push_back(flow.score("work" + motion, "work",
                                forces.integral("power_0", start, [](double) { return 1; }),
                                limit));
  }
  return checks;
}

Validation free_spin() {
  const std::string name = "dfg-free-spin";
  Validation validation{
      name, {validation_job(name)}, [](const ValidationRuns& runs) {
        const PublishedFlow flow{"dfg-free-spin", 20};
        constexpr double most_error = 0.0005;
        const double reference =
            best_published(flow.flow, flow.reynolds, "spin").value_or(Published{}).value;
        std::vector<Check> checks;
        std::vector<std::optional<double>> spins;
        for (std::size_t k = 0; k < runs.size(); ++k) {
          std::optional<double>& spin = spins.emplace_back();
          if (const auto motion = runs[k]->body().motion)
            spin = -motion->rotation_rate * std::numbers::pi / 180 * 0.1 / 0.4;
          checks.push_back(flow.score(fmt::format("the same, grid shifted by {}/5 of a cell", k),
                                      "spin", spin, {}));
        }
        const auto error = [&](const std::optional<double>& spin) {
          return std::abs(spin.value_or(HUGE_VAL) - reference);
        };
        checks.insert(checks.begin(),
                      flow.score("omega D / 2U, the worst of five grids", "spin",
                                 std::ranges::max(spins, {}, error), most_error / reference));
        return checks;
      }};
  for (int k = 1; k < 5; ++k) {
    const double anchor = 0.2 + 0.0005 * k;
    validation.jobs.push_back(validation_job(name, fmt::format("offset{}", k),
                                             {fmt::format("grid.anchor.x={:.4f}", anchor),
                                              fmt::format("grid.anchor.y={:.4f}", anchor)}));
  }
  return validation;
}

Validation vibrating_cylinder() {
  const std::string name = "vibrating-cylinder";
  std::vector<std::string> massless{"body.0.motion.mass=0", "body.0.motion.stiffness=0",
                                    "time.end=70"};
  Validation validation{
      name,
      {validation_job(name), validation_job(name, "massless", massless)},
      [](const ValidationRuns& runs) {
        const PublishedFlow spring{"vibrating-cylinder", 100};
        const PublishedFlow free{"massless-cylinder", 100};
        return std::vector{
            spring.score("amplitude", "amplitude", swing_across(*runs[0]), 0.04),
            spring.score("frequency", "frequency", runs[0]->body().frequency, 0.02),
            free.score("massless: amplitude", "amplitude", swing_across(*runs[1]), {}),
            free.score("massless: frequency", "frequency", runs[1]->body().frequency, {}),
            score("massless: amplitude at half the step", swing_across(*runs[2]),
                  swing_across(*runs[1]).value_or(NAN), "ours, at the whole step", 0.02)};
      }};
  massless.emplace_back("time.courant=0.85");
  validation.jobs.push_back(validation_job(name, "massless-half-step", massless));
  return validation;
}

std::vector<Check> score_settling_sphere(const ValidationRuns& runs) {
  const std::vector<double> velocities = StepMeans(*runs[0]).column("vx_0");
  std::optional<double> peak;
  if (!velocities.empty()) peak = -std::ranges::min(velocities) / 0.128;
  return {PublishedFlow{"settling-sphere", 31.9}.score("peak speed over 0.128 m/s", "speed", peak,
                                                       0.03)};
}

}  // namespace

std::vector<Validation> moving_validations() {
  // The trailing edge then moves across itself, which is of first order and needs finer cells.
  // With a grid that follows the heave, only the pitch moves it.
  const std::string pitch = R"x(body.0.motion.rotation="80*(max(t-4,0)*(6-t))^3")x";
  return {
      towed_cylinder(),
      {"oscillating-cylinder",
       {validation_job("oscillating-cylinder"),
        validation_job("oscillating-cylinder", "short-step", {"time.step=0.0025", "time.end=7.5"})},
       score_oscillating_cylinder},
      {"heaving-airfoil",
       {validation_job("heaving-airfoil"),
        validation_job("heaving-airfoil", "pitching",
                       {pitch, "frame.follow=0", "grid.spacing=0.004",
                        "grid.uniform={x=[-0.06,1.2],y=[-0.72,0.38]}"})},
       score_heaving_airfoil},
      free_spin(),
      vibrating_cylinder(),
      {"settling-sphere", {validation_job("settling-sphere")}, score_settling_sphere}};
}

}  // namespace ghostcell
