// Runs that must agree with each other, or stay sound.
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "studies/accuracy/validation.hpp"

namespace ghostcell {
namespace {

constexpr double same_to_round_off = 1e-6;

Check agreement(const std::string& label, std::optional<double> ours, std::optional<double> other,
                const std::string& source, double limit) {
  return score(label, ours, other.value_or(NAN), source, limit);
}

std::optional<double> opposite(std::optional<double> value) {
  return value ? std::optional(-*value) : std::nullopt;
}

/// Ten seeded offsets of the body within a cell, for three schemes at three Reynolds numbers.
Validation offsets_validation() {
  constexpr double spacing = 0.04;
  std::mt19937 random(1);
  const auto offset = [&] {
    return spacing * (static_cast<double>(random()) / std::mt19937::max() - 0.5);
  };
  std::vector<Job> jobs;
  for (int place = 0; place < 10; ++place) {
    const double x = offset();
    const std::string centre = fmt::format("body.0.center=[{}, {}]", x, offset());
    for (const std::string scheme : {"hgc", "cgc_es", "hgc_quadratic"}) {
      for (const int reynolds : {1, 40, 150}) {
        jobs.push_back(validation_job(
            "cylinder-small", fmt::format("{}-re{}-offset{}", scheme, reynolds, place),
            {centre, "method.scheme=" + scheme, fmt::format("flow.reynolds={}", reynolds),
             fmt::format("grid.spacing={}", spacing), "grid.stretch=1.1", "time.end=15",
             "output.fields=false"}));
      }
    }
  }
  return {"offsets", jobs, [](const ValidationRuns& runs) {
            return std::vector{
                soundness_score("sound runs: HGC, CGC_ES, quadratic; Re 1, 40, 150", runs)};
          }};
}

Validation extruded_validation() {
  return {"extruded",
          {validation_job("cylinder", "2d", {"time.end=3"}),
           validation_job("cylinder", "3d",
                          {"time.end=3", "domain.z=[0, 0.4]", "grid.spacing=[0.015, 0.015, 0.1]",
                           "boundary.z_min=periodic", "boundary.z_max=periodic"})},
          [](const ValidationRuns& runs) {
            const BodySummary plane = runs[0]->body();
            return std::vector{agreement("Cd on 384 x 384 x 4 cells, at t = 3", runs[1]->body().cd,
                                         plane.cd, "our 2D run", same_to_round_off),
                               agreement("Cl likewise", runs[1]->body().cl, plane.cl, "our 2D run",
                                         same_to_round_off)};
          }};
}

Validation mirrored_validation() {
  const auto pair = [](const std::string& suffix, double first) {
    return validation_job(
        "cylinder-small", suffix,
        {fmt::format("body=[{{shape=circle, center=[0, {}]}}, {{shape=circle, center=[0, {}]}}]",
                     first, -first),
         "grid.uniform.y=[-1.8, 1.8]", "grid.anchor.y=0", "flow.reynolds=40", "flow.disturbance=0",
         "time.end=5"});
  };
  const auto airfoil = [](const std::string& suffix, int angle) {
    return validation_job("airfoil", suffix,
                          {fmt::format("body.0.angle={}", angle), "grid.spacing=0.01",
                           "flow.reynolds=500", "time.end=2"});
  };
  return {"mirrored",
          {pair("pair", 1.01), pair("pair-swapped", -1.01), airfoil("up", 4), airfoil("down", -4)},
          [](const ValidationRuns& runs) {
            const BodySummary upper = runs[0]->body(0);
            const BodySummary lower = runs[0]->body(1);
            return std::vector{
                agreement("Cd of the lower of two cylinders", lower.cd, upper.cd, "the upper one",
                          same_to_round_off),
                agreement("its Cl, negated", opposite(lower.cl), upper.cl, "the upper one",
                          same_to_round_off),
                agreement("its Cl when listed first", runs[1]->body(0).cl, lower.cl,
                          "listed second", same_to_round_off),
                agreement("Cl of an airfoil at -4 degrees, negated", opposite(runs[3]->body().cl),
                          runs[2]->body().cl, "at +4 degrees", same_to_round_off)};
          }};
}

Validation cell_ratio_validation() {
  const auto job = [](const std::string& suffix, const std::string& spacing) {
    return validation_job("cylinder-small", suffix,
                          {"flow.reynolds=30", "grid.stretch=1.06", "grid.spacing=" + spacing});
  };
  return {"cell-ratio",
          {job("square-cells", "0.02"), job("long-cells", "[0.04, 0.01]"),
           job("tall-cells", "[0.01, 0.04]")},
          [](const ValidationRuns& runs) {
            const std::optional<double> square = runs[0]->body().cd;
            return std::vector{
                agreement("Cd at Re 30 on 4:1 cells", runs[1]->body().cd, square, "square cells",
                          0.015),
                agreement("on 1:4 cells", runs[2]->body().cd, square, "square cells", 0.015)};
          }};
}

}  // namespace

std::vector<Validation> consistency_validations() {
  return {offsets_validation(), extruded_validation(), mirrored_validation(),
          cell_ratio_validation()};
}

}  // namespace ghostcell
