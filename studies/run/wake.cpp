#include "studies/run/wake.hpp"

#include <algorithm>
#include <numbers>

namespace ghostcell {
namespace {

/// Marches from behind the body towards its middle, by the distance to the wall each time.
template <int Dim>
std::optional<Vec<Dim>> rear_point(const Case& setup, const Walls<Dim>& walls, int body) {
  const CaseBody& given = setup.bodies[body];
  if (given.fluid_inside) return {};
  Vec<Dim> point = body_middle(given, walls.grid);
  point[0] = given.bounds.high[0] + setup.spacing[0];
  for (int attempt = 0; attempt < 200 && point[0] >= given.bounds.low[0]; ++attempt) {
    const double distance = walls.bodies[body].shape->nearest(point).distance;
    if (distance < 1e-6 * setup.spacing[0]) {
      const bool in_domain = point[0] < walls.grid[0].high();
      return in_domain ? std::optional(point) : std::nullopt;
    }
    point[0] -= distance;
  }
  return {};
}

struct FrictionSample {
  double angle = 0;
  double cf = 0;
  double area = 0;
};

/// The zero of the straight line that fits the samples within `reach` of `angle`.
double fitted_zero(const std::vector<FrictionSample>& samples, double angle, double reach) {
  double weight = 0, x = 0, xx = 0, y = 0, xy = 0;
  for (const FrictionSample& sample : samples) {
    const double offset = sample.angle - angle;
    const double share = sample.area * std::max(0.0, 1 - std::abs(offset) / reach);
    weight += share;
    x += share * offset;
    xx += share * offset * offset;
    y += share * sample.cf;
    xy += share * offset * sample.cf;
  }
  const double shift = (x * xy - xx * y) / (weight * xy - x * y);
  return std::abs(shift) < reach ? angle + shift : angle;
}

template <int Dim>
std::optional<double> streamwise_velocity(Simulation<Dim>& simulation, const Vec<Dim>& point) {
  const Walls<Dim>& walls = simulation.walls();
  for (int a = 0; a < Dim; ++a) {
    if (point[a] < walls.grid[a].low() || point[a] > walls.grid[a].high()) return {};
  }
  if (walls.nearest_wall(point).distance <= 0) return {};
  return simulation.sample(make_probe(walls, point)).velocity[0];
}

}  // namespace

template <int Dim>
std::optional<double> base_pressure(const Case& setup, const Simulation<Dim>& simulation,
                                    const WallFlow<Dim>& flow, int body) {
  const std::optional<Vec<Dim>> rear = rear_point(setup, simulation.walls(), body);
  if (!rear) return {};
  const auto& sites = simulation.surface().sites;
  double sum = 0;
  double weights = 0;
  for (std::size_t s = 0; s < sites.size(); ++s) {
    if (sites[s].body != body) continue;
    double weight = 1;  // a tent that reaches one and a half cells each way
    for (int a = 0; a < Dim; ++a) {
      const Axis& axis = simulation.walls().grid[a];
      const double reach = 1.5 * axis.width(axis.locate((*rear)[a]));
      weight *= std::max(0.0, 1 - std::abs(sites[s].point[a] - (*rear)[a]) / reach);
    }
    sum += weight * wall_coefficients(setup, sites[s], flow, s).cp;
    weights += weight;
  }
  return weights > 0 ? std::optional(sum / weights) : std::nullopt;
}

template <int Dim>
std::optional<double> separation_angle(const Case& setup, const Simulation<Dim>& simulation,
                                       const WallFlow<Dim>& flow, int body) {
  const CaseBody& given = setup.bodies[body];
  if (given.fluid_inside || (given.shape != "circle" && given.shape != "sphere")) return {};
  const auto& sites = simulation.surface().sites;
  std::vector<FrictionSample> samples;
  for (std::size_t s = 0; s < sites.size(); ++s) {
    const double angle = angle_from_front(given, sites[s].point);
    if (sites[s].body != body || angle > 180) continue;
    samples.push_back({angle, wall_coefficients(setup, sites[s], flow, s).cf, norm(sites[s].area)});
  }
  std::sort(samples.begin(), samples.end(),
            [](const auto& left, const auto& right) { return left.angle < right.angle; });

  // Unfiltered, Cf may cross zero several times. Its integral from the front peaks only once.
  double integral = 0;
  double peak = 0;
  double angle = 0;
  for (const FrictionSample& sample : samples) {
    integral += sample.cf * sample.area;
    if (integral > peak) angle = sample.angle;
    peak = std::max(peak, integral);
  }
  if (peak == 0 || peak == integral) return {};
  const double diameter = given.bounds.high[0] - given.bounds.low[0];
  const double cell = std::max(setup.spacing[0], setup.spacing[1]);
  const double degrees_per_cell = 360 * cell / (std::numbers::pi * diameter);
  return fitted_zero(samples, angle + degrees_per_cell / 2, 2.5 * degrees_per_cell);
}

template <int Dim>
std::optional<double> wake_length(const Case& setup, Simulation<Dim>& simulation, int body) {
  const std::optional<Vec<Dim>> rear = rear_point(setup, simulation.walls(), body);
  if (!rear) return {};
  const Axis& axis = simulation.walls().grid[0];
  Vec<Dim> point = *rear;
  double reversed_at = point[0];
  double reversed_by = 0;
  for (int i = axis.locate(point[0]) + 1; i < axis.cells(); ++i) {
    point[0] = axis.centre(i);
    const std::optional<double> velocity = streamwise_velocity(simulation, point);
    if (!velocity) return {};
    if (*velocity > 0) {
      const double share = reversed_by / (reversed_by + *velocity);
      return (reversed_at + share * (point[0] - reversed_at) - (*rear)[0]) / setup.reference.length;
    }
    reversed_at = point[0];
    reversed_by = -*velocity;
  }
  return {};
}

template std::optional<double> base_pressure(const Case&, const Simulation<2>&, const WallFlow<2>&,
                                             int);
template std::optional<double> base_pressure(const Case&, const Simulation<3>&, const WallFlow<3>&,
                                             int);
template std::optional<double> separation_angle(const Case&, const Simulation<2>&,
                                                const WallFlow<2>&, int);
template std::optional<double> separation_angle(const Case&, const Simulation<3>&,
                                                const WallFlow<3>&, int);
template std::optional<double> wake_length(const Case&, Simulation<2>&, int);
template std::optional<double> wake_length(const Case&, Simulation<3>&, int);

}  // namespace ghostcell
