// Forces on bodies, against published values.
#include <cmath>

#include "studies/accuracy/validation.hpp"

namespace ghostcell {
namespace {

std::vector<Check> score_steady_cylinder(const ValidationRuns& runs) {
  const PublishedFlow flow{"cylinder", 40};
  const BodySummary fine = runs[0]->body();
  const double angle = best_published(flow.flow, 40, "separation").value_or(Published{}).value;
  return {flow.score("Cd", "cd", fine.cd, 0.01),
          flow.score("wake length", "wake_length", fine.wake_length, 0.02),
          flow.score("separation, degrees from the front", "separation", fine.separation_angle,
                     1.5 / angle),
          score("Cd at twice the spacing", runs[1]->body().cd, fine.cd.value_or(NAN),
                "our finer grid", 0.002)};
}

std::vector<Check> score_shedding_cylinder(const ValidationRuns& runs) {
  const PublishedFlow flow{"cylinder", 100};
  const BodySummary body = runs[0]->body();
  return {flow.score("mean Cd", "cd", body.cd, 0.015),
          flow.score("St", "strouhal", body.strouhal, 0.01),
          flow.score("Cl rms", "cl_rms", body.cl_rms, 0.03)};
}

std::vector<Check> score_dfg_2d1(const ValidationRuns& runs) {
  const PublishedFlow flow{"dfg-2d1", 20};
  const std::vector<ProbeSummary> probes = sound_summary(*runs[0]).probes;
  std::optional<double> difference;
  if (!probes.empty()) difference = probes[0].pressure - probes[1].pressure;
  return {flow.score("Cd", "cd", runs[0]->body().cd, 0.002),
          flow.score("Cl", "cl", runs[0]->body().cl, 0.05),
          flow.score("pressure difference", "pressure_difference", difference, 0.015)};
}

std::vector<Check> score_dfg_2d2(const ValidationRuns& runs) {
  const PublishedFlow flow{"dfg-2d2", 100};
  const BodySummary body = runs[0]->body();
  return {flow.score("largest Cd", "cd_max", body.cd_max, 0.005),
          flow.score("St", "strouhal", body.strouhal, 0.005),
          flow.score("largest Cl", "cl_max", body.cl_max, 0.02)};
}

std::vector<Check> score_airfoil(const ValidationRuns& runs) {
  const PublishedFlow flow{"airfoil", 2000};
  return {flow.score("Cd", "cd", runs[0]->body().cd, 0.03),
          flow.score("Cl", "cl", runs[0]->body().cl, 0.03)};
}

std::vector<Check> score_sphere(const ValidationRuns& runs) {
  const PublishedFlow flow{"sphere", 100};
  return {flow.score("Cd", "cd", runs[0]->body().cd, 0.02),
          flow.score("wake length", "wake_length", runs[0]->body().wake_length, 0.04)};
}

std::vector<Check> score_dfg_3d1z(const ValidationRuns& runs) {
  return {PublishedFlow{"dfg-3d1z", 20}.score("Cd", "cd", runs[0]->body().cd, 0.01)};
}

std::vector<Check> score_square(const ValidationRuns& runs) {
  const PublishedFlow flow{"square", 100};
  return {flow.score("mean Cd", "cd", runs[0]->body().cd, 0.03),
          flow.score("St", "strouhal", runs[0]->body().strouhal, 0.03)};
}

std::vector<Check> score_spinning_cylinder(const ValidationRuns& runs) {
  return {PublishedFlow{"spinning-cylinder", 100}.score("mean Cl", "cl", runs[0]->body().cl, 0.02)};
}

}  // namespace

std::vector<Validation> body_validations() {
  const auto builtin = [](const std::string& name, auto scores,
                          const std::map<std::string, std::string>& banded = {},
                          bool unbounded = false) {
    return Validation{name, {validation_job(name)}, scores, {}, banded, unbounded};
  };
  Validation steady = builtin("cylinder-re40", score_steady_cylinder, {{"Cd", "cd"}}, true);
  steady.jobs.push_back(validation_job("cylinder-re40", "coarse", {"grid.spacing=0.02"}));
  return {steady,
          builtin("cylinder-re100", score_shedding_cylinder,
                  {{"mean Cd", "cd"}, {"St", "strouhal"}, {"Cl rms", "cl_rms"}}, true),
          builtin("dfg-2d1", score_dfg_2d1,
                  {{"Cd", "cd"}, {"Cl", "cl"}, {"pressure difference", "pressure_difference"}}),
          builtin("dfg-2d2", score_dfg_2d2,
                  {{"largest Cd", "cd_max"}, {"St", "strouhal"}, {"largest Cl", "cl_max"}}),
          builtin("airfoil", score_airfoil, {{"Cd", "cd"}, {"Cl", "cl"}}),
          builtin("sphere", score_sphere, {{"Cd", "cd"}}, true),
          builtin("dfg-3d1z", score_dfg_3d1z),
          builtin("square", score_square, {{"mean Cd", "cd"}, {"St", "strouhal"}}),
          builtin("spinning-cylinder", score_spinning_cylinder, {{"mean Cl", "cl"}})};
}

}  // namespace ghostcell
