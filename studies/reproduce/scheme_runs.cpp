#include "studies/reproduce/scheme_runs.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <numbers>
#include <random>

#include "ghostcell/recon/geometry.hpp"
#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/verify/table.hpp"

namespace ghostcell {
namespace {

Job card_job(Scheme scheme, const std::string& name, const std::string& base,
             std::vector<std::string> settings) {
  const std::string& scheme_word = wall_scheme(scheme).name;
  settings.insert(
      settings.end(),
      {"method.scheme=" + scheme_word, fmt::format("method.order={}", card_order(scheme)),
       fmt::format("method.wall_upwinding={}", card_upwinding), "output.fields=false"});
  return {fmt::format("card-{}-{}", scheme_word, name), base, std::move(settings)};
}

/// Seeded, within a cell.
std::vector<Vec<2>> card_offsets(std::size_t count) {
  std::mt19937 random(1);
  std::vector<Vec<2>> offsets(count);
  for (Vec<2>& offset : offsets) {
    for (int a = 0; a < 2; ++a)
      offset[a] = offset_spacing * (static_cast<double>(random()) / std::mt19937::max() - 0.5);
  }
  return offsets;
}

}  // namespace

int card_order(Scheme scheme) { return wall_scheme(scheme).claims.value_walls > 2 ? 4 : 2; }

std::vector<Scheme> plane_schemes() {
  std::vector<Scheme> schemes;
  for (const std::string& name : scheme_names()) {
    const WallScheme& scheme = wall_scheme(scheme_named(name));
    if (scheme.rows_2d || !scheme.rows_3d) schemes.push_back(scheme_named(name));
  }
  return schemes;
}

std::vector<int> dfg_grids(bool quick) {
  return quick ? std::vector{10, 14} : std::vector{10, 20, 40};
}

std::vector<int> shedding_grids(bool quick) {
  return quick ? std::vector{10} : std::vector{12, 20, 32};
}

// Both refine the stretched cells in step with the others, towards the built-in case's own grid.
// With an even count of cells to a diameter, the wall lies alike on every grid.
Job dfg_job(Scheme scheme, int cells_per_diameter) {
  return card_job(scheme, fmt::format("dfg-{}", cells_per_diameter), "dfg-2d1",
                  {fmt::format("grid.spacing={}", 0.1 / cells_per_diameter),
                   fmt::format("grid.stretch={:.5g}", 1 + 1.2 / cells_per_diameter),
                   "flow.disturbance=0", "time.end=8"});
}

Job shedding_job(Scheme scheme, int cells_per_diameter) {
  return card_job(scheme, fmt::format("re100-{}", cells_per_diameter), "cylinder-re100",
                  {fmt::format("grid.spacing={}", 1.0 / cells_per_diameter),
                   fmt::format("grid.stretch={:.5g}", 1 + 1.5 / cells_per_diameter)});
}

std::vector<int> offset_reynolds(bool quick) {
  if (quick) return {steady_reynolds, 1000};
  return {1, steady_reynolds, 150, 300, 450, 650, 1000, 3000};
}

std::vector<Job> offset_jobs(bool quick, Scheme scheme, int reynolds) {
  const std::vector<Vec<2>> offsets = card_offsets(quick ? 2 : 10);
  std::vector<Job> jobs(offsets.size());
  for (std::size_t place = 0; place < jobs.size(); ++place) {
    jobs[place] = card_job(
        scheme, fmt::format("re{}-offset{}", reynolds, place), "cylinder-small",
        {fmt::format("body.0.center=[{}, {}]", offsets[place][0], offsets[place][1]),
         fmt::format("flow.reynolds={}", reynolds), fmt::format("grid.spacing={}", offset_spacing),
         "grid.stretch=1.1", reynolds == steady_reynolds ? "flow.disturbance=0" : "time.stop=end",
         reynolds == steady_reynolds ? "time.end=20" : "time.end=10"});
  }
  return jobs;
}

std::vector<Job> cornered_jobs(bool quick, Scheme scheme, const CardBody& body) {
  std::vector<Job> jobs;
  for (const Vec<2>& offset : card_offsets(quick ? 2 : 5)) {
    jobs.push_back(card_job(scheme, fmt::format("{}-offset{}", body.name, jobs.size()),
                            "cylinder-small",
                            {fmt::format("body=[{{{}}}]", body.keys),
                             fmt::format("grid.anchor={{x={}, y={}}}", offset[0], offset[1]),
                             fmt::format("flow.reynolds={}", steady_reynolds),
                             fmt::format("grid.spacing={}", offset_spacing), "grid.stretch=1.1",
                             "flow.disturbance=0", "time.end=10"}));
  }
  return jobs;
}

Job moving_wall_job(Scheme scheme) {
  return card_job(scheme, "moving", "oscillating-cylinder",
                  {"grid.spacing=0.04", "time.step=0.02", "time.end=5"});
}

std::vector<Job> report_card_jobs(bool quick) {
  std::vector<Job> jobs;
  for (const Scheme scheme : plane_schemes()) {
    for (const int cells : dfg_grids(quick)) jobs.push_back(dfg_job(scheme, cells));
    for (const int cells : shedding_grids(quick)) jobs.push_back(shedding_job(scheme, cells));
    jobs.push_back(moving_wall_job(scheme));
    for (const CardBody& body : cornered_bodies) {
      for (Job& job : cornered_jobs(quick, scheme, body)) jobs.push_back(std::move(job));
    }
    for (const int reynolds : offset_reynolds(quick)) {
      for (Job& job : offset_jobs(quick, scheme, reynolds)) jobs.push_back(std::move(job));
    }
  }
  return jobs;
}

double wall_roughness(const BatchRun& run, const std::string& column) {
  constexpr int harmonics = 12;
  const Table surface = Table::from_csv(read_text(run.folder / "surface.csv"));
  const std::vector<double> angles = surface.numbers("angle");
  const std::vector<double> numbers = surface.numbers(column);
  const Eigen::Map<const Eigen::VectorXd> values(numbers.data(), std::ssize(numbers));
  Eigen::MatrixXd waves(values.size(), 2 * harmonics + 1);
  for (int i = 0; i < waves.rows(); ++i) {
    for (int k = -harmonics; k <= harmonics; ++k) {
      const double phase = k * angles[i] * std::numbers::pi / 180;
      waves(i, k + harmonics) = k < 0 ? std::sin(phase) : std::cos(phase);
    }
  }
  const Eigen::LDLT<Eigen::MatrixXd> normal_equations(waves.transpose().lazyProduct(waves));
  const Eigen::VectorXd amplitudes =
      normal_equations.solve(waves.transpose().lazyProduct(values).eval());
  return (values - waves.lazyProduct(amplitudes)).norm() / std::sqrt(values.size());
}

}  // namespace ghostcell
