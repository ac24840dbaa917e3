#include "studies/run/measure/landmarks.hpp"

#include <algorithm>
#include <numbers>

namespace ghostcell {
namespace {

bool faces_stream(const Case& setup, const CaseBody& body) {
  return setup.stream && !body.motion && !body.fluid_inside &&
         !(body.section && setup.stream.axis() == 2);
}

/// The same point within the grid's periods; empty if it lies beyond another side.
template <int Dim>
std::optional<Vec<Dim>> within_domain(const Grid<Dim>& grid, Vec<Dim> point) {
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = grid[a];
    if (axis.periodic())
      point[a] -= axis.length() * std::floor((point[a] - axis.low()) / axis.length());
    if (point[a] < axis.low() || point[a] > axis.high()) return {};
  }
  return point;
}

/// Marches from behind the body towards its middle, by the distance to the wall each time.
template <int Dim>
std::optional<Vec<Dim>> rear_point(const Case& setup, const Walls<Dim>& walls, int body) {
  const CaseBody& given = setup.bodies[body];
  if (!faces_stream(setup, given)) return {};
  const Vec<Dim> stream = leading<Dim>(downstream_of(setup, body));
  Vec<Dim> middle = leading<Dim>((given.bounds.low + given.bounds.high) / 2);
  Vec<Dim> half = leading<Dim>((given.bounds.high - given.bounds.low) / 2);
  if (Dim == 3 && given.section) {
    middle.back() = walls.grid[Dim - 1].low() + walls.grid[Dim - 1].length() / 2;
    half.back() = 0;
  }
  const double cell = setup.spacing[setup.stream.axis()];
  double behind = norm(half) + cell;
  for (int attempt = 0; attempt < 200 && behind >= -norm(half); ++attempt) {
    const Vec<Dim> point = middle + behind * stream;
    const double distance = walls.bodies[body].shape->nearest(point).distance;
    if (distance < 1e-6 * cell) {
      const bool wetted = within_domain(walls.grid, point + 1e-3 * cell * stream).has_value();
      return wetted ? std::optional(point) : std::nullopt;
    }
    behind -= distance;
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

}  // namespace

template <int Dim>
std::optional<double> base_pressure(const Case& setup, const Simulation<Dim>& simulation,
                                    const WallFlow<Dim>& flow, int body) {
  const std::optional<Vec<Dim>> rear = rear_point(setup, simulation.walls(), body);
  if (!rear) return {};
  const Walls<Dim>& walls = simulation.walls();
  const Vec<Dim> inside = within_domain(walls.grid, *rear).value_or(*rear);
  Vec<Dim> reach;  // of a tent, each way
  for (int a = 0; a < Dim; ++a)
    reach[a] = 1.5 * walls.grid[a].width(walls.grid[a].locate(inside[a]));
  const auto& sites = simulation.surface().sites;
  double sum = 0;
  double weights = 0;
  for (std::size_t s = 0; s < sites.size(); ++s) {
    if (sites[s].body != body) continue;
    const Vec<Dim> offset = walls.on_body(sites[s].point, body) - *rear;
    double weight = 1;
    for (int a = 0; a < Dim; ++a) weight *= std::max(0.0, 1 - std::abs(offset[a]) / reach[a]);
    if (weight == 0) continue;
    sum += weight * wall_coefficients(setup, sites[s], flow, s).cp;
    weights += weight;
  }
  return weights > 0 ? std::optional(sum / weights) : std::nullopt;
}

template <int Dim>
std::optional<double> separation_angle(const Case& setup, const Simulation<Dim>& simulation,
                                       const WallFlow<Dim>& flow, int body) {
  const CaseBody& given = setup.bodies[body];
  if (!faces_stream(setup, given) || (given.shape != "circle" && given.shape != "sphere"))
    return {};
  const auto& sites = simulation.surface().sites;
  std::vector<FrictionSample> samples;
  for (std::size_t s = 0; s < sites.size(); ++s) {
    if (sites[s].body != body) continue;
    const double angle = angle_from_front(setup, simulation, body, sites[s].point);
    const double cf = wall_coefficients(setup, sites[s], flow, s).cf;
    const bool below = angle > 180;  // where a 2D curve runs upstream
    samples.push_back(
        {below ? 360 - angle : angle, below && Dim == 2 ? -cf : cf, norm(sites[s].area)});
  }
  std::sort(samples.begin(), samples.end(),
            [](const auto& left, const auto& right) { return left.angle < right.angle; });

  // Unfiltered, Cf may cross zero several times. Its integral from the front peaks only once.
  double integral = 0;
  double peak = 0;
  double angle = 0;
  for (std::size_t s = 0; s < samples.size(); ++s) {
    integral += samples[s].cf * samples[s].area;
    if (s + 1 < samples.size() && samples[s + 1].angle < samples[s].angle + 1e-6) continue;
    if (integral > peak) angle = samples[s].angle;
    peak = std::max(peak, integral);
  }
  if (peak == 0 || peak == integral) return {};
  const double diameter = given.bounds.high[0] - given.bounds.low[0];
  const double cell =
      std::max({setup.spacing[0], setup.spacing[1], given.section ? 0 : setup.spacing[2]});
  const double degrees_per_cell = 360 * cell / (std::numbers::pi * diameter);
  if (angle > 180 - degrees_per_cell) return {};  // Cf vanishes at the rear anyway
  return fitted_zero(samples, angle + degrees_per_cell / 2, 2.5 * degrees_per_cell);
}

template <int Dim>
std::optional<double> wake_length(const Case& setup, Simulation<Dim>& simulation, int body) {
  const std::optional<Vec<Dim>> rear = rear_point(setup, simulation.walls(), body);
  if (!rear) return {};
  const Walls<Dim>& walls = simulation.walls();
  const Vec<Dim> stream = leading<Dim>(downstream_of(setup, body));
  const int along = setup.stream.axis();
  const int sense = stream[along] > 0 ? 1 : -1;
  const Axis& axis = walls.grid[along];
  const double start = within_domain(walls.grid, *rear).value_or(*rear)[along];
  double reversed_at = 0;
  double reversed_by = 0;
  for (int i = axis.locate(start), left = axis.cells(); left > 0; i += sense, --left) {
    const double behind = (axis.centre(i) - start) / stream[along];
    if (behind < (0.5 - 1e-6) * axis.width(i)) continue;
    const std::optional<Vec<Dim>> point = within_domain(walls.grid, *rear + behind * stream);
    if (!point || walls.nearest_wall(*point).distance <= 0) return {};
    const double velocity = dot(
        simulation.sample(make_probe(walls, *point, simulation.problem().order)).velocity, stream);
    if (velocity > 0) {
      const double share = reversed_by / (reversed_by + velocity);
      return std::lerp(reversed_at, behind, share) / setup.reference.length;
    }
    reversed_at = behind;
    reversed_by = -velocity;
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
