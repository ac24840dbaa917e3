// Heat transfer and stratification.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "studies/accuracy/validation.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

Validation heated_cavity_validation() {
  constexpr double prandtl = 0.71;
  constexpr int first_power = 3;
  std::vector<Job> jobs;
  for (int power = first_power; power <= 6; ++power) {
    const double reynolds = std::sqrt(std::pow(10, power) / prandtl);
    jobs.push_back(validation_job("heated-cavity", fmt::format("ra1e{}", power),
                                  {fmt::format("flow.reynolds={}", reynolds)}));
  }
  return {"heated-cavity", jobs, [](const ValidationRuns& runs) {
            std::vector<Check> scores;
            for (int i = 0; i < runs.size(); ++i) {
              const std::vector<SideSummary> sides = sound_summary(*runs[i]).sides;
              const PublishedFlow flow{"heated-cavity", std::pow(10, first_power + i)};
              scores.push_back(
                  flow.score(fmt::format("Nu of the hot wall, Ra 1e{}", first_power + i), "nusselt",
                             sides.empty() ? std::nullopt : sides[0].nusselt, 0.01));
            }
            return scores;
          }};
}

std::vector<Check> score_turned_cavity(const ValidationRuns& runs) {
  return {PublishedFlow{"heated-cavity", 1e5}.score("Nu of the hot wall, Ra 1e5", "nusselt",
                                                    runs[0]->body().nusselt, 0.02)};
}

std::vector<Check> score_heated_cylinder(const ValidationRuns& runs) {
  return {PublishedFlow{"heated-cylinder", 20}.score("Nu, Re 20", "nusselt",
                                                     runs[0]->body().nusselt, 0.02),
          PublishedFlow{"heated-cylinder", 40}.score("Nu, Re 40", "nusselt",
                                                     runs[1]->body().nusselt, 0.02)};
}

/// From the first and the last zero of the scalar at the probe.
std::optional<double> wave_frequency(const BatchRun& run) {
  if (!run.sound()) return std::nullopt;
  const Table probes = Table::from_csv(read_file(run.folder / "probes.csv"));
  const std::vector<double> time = probes.numbers("time");
  const std::vector<double> value = probes.numbers("scalar_0");
  std::vector<double> zeros;
  for (std::size_t i = 1; i < time.size(); ++i) {
    if ((value[i - 1] > 0) == (value[i] > 0)) continue;
    zeros.push_back(std::lerp(time[i - 1], time[i], value[i - 1] / (value[i - 1] - value[i])));
  }
  if (zeros.size() < 2) return std::nullopt;
  return std::numbers::pi * (zeros.size() - 1) / (zeros.back() - zeros.front());
}

std::vector<Check> score_internal_wave(const ValidationRuns& runs) {
  return {score("angular frequency over N", wave_frequency(*runs[0]), 1 / std::hypot(1, 2),
                "dispersion relation", 0.005)};
}

std::optional<double> rms_speed_of(const BatchRun& run) {
  const std::optional<double> energy = sound_summary(run).kinetic_energy;
  return energy ? std::optional(std::sqrt(2 * *energy)) : std::nullopt;
}

Validation stratified_rest_validation() {
  const Job perturbation = validation_job(
      "stratified-rest", "perturbation",
      {"scalar.background_gradient=[0, -1]", "scalar.initial=0", "body.0.scalar.value=0",
       "boundary.y_min.scalar.value=0", "boundary.y_max.scalar.value=0"});
  return {"stratified-rest",
          {perturbation, validation_job("stratified-rest")},
          [](const ValidationRuns& runs) {
            return std::vector<Check>{score("rms speed over N d, density as a background",
                                            rms_speed_of(*runs[0]), 0, "rest", 1e-12),
                                      score("with the whole density in the scalar",
                                            rms_speed_of(*runs[1]), 0, "rest", {})};
          }};
}

}  // namespace

std::vector<Validation> scalar_validations() {
  return {heated_cavity_validation(),
          {"heated-cavity-turned", {validation_job("heated-cavity-turned")}, score_turned_cavity},
          {"heated-cylinder",
           {validation_job("heated-cylinder"),
            validation_job("heated-cylinder", "re40", {"flow.reynolds=40"})},
           score_heated_cylinder},
          {"internal-wave", {validation_job("internal-wave")}, score_internal_wave},
          stratified_rest_validation()};
}

}  // namespace ghostcell
