#include "studies/run/wall_flow.hpp"

#include <numbers>

#include "studies/run/sides.hpp"

namespace ghostcell {
namespace {

template <int Dim>
double inflow_pressure(const Simulation<Dim>& simulation) {
  const FieldView<Dim, const double> pressure = simulation.pressure();
  std::array<double, 2> force_and_area{};
  for (int side = 0; side < 2 * Dim; ++side) {
    if (simulation.problem().sides[side].type != SideType::inflow) continue;
    for_each_side_cell(simulation.walls(), simulation.owned(), side,
                       [&](const Index<Dim>& cell, double area) {
                         force_and_area[0] += area * pressure(cell);
                         force_and_area[1] += area;
                       });
  }
  simulation.communicator().sum(force_and_area);
  return force_and_area[1] > 0 ? force_and_area[0] / force_and_area[1] : 0;
}

template <int Dim>
Vec<Dim> wall_tangent(const Vec<Dim>& normal) {
  if constexpr (Dim == 2) {
    return {normal[1], -normal[0]};
  } else {
    const Vec<Dim> along = Vec<Dim>::unit(0) - normal[0] * normal;
    return norm(along) > 1e-9 ? along / norm(along) : Vec<Dim>{};
  }
}

}  // namespace

template <int Dim>
void sample_wall_flow(Simulation<Dim>& simulation, WallFlow<Dim>& flow) {
  flow.values.clear();
  for (const SiteValues<Dim>& site : simulation.site_values()) {
    flow.values.insert(flow.values.end(), {site.pressure, site.scalar, site.scalar_flux});
    flow.values.insert(flow.values.end(), site.stress.begin(), site.stress.end());
  }
  flow.values.push_back(inflow_pressure(simulation));
}

template <int Dim>
void WallMeans<Dim>::add(Simulation<Dim>& simulation, double period) {
  const double time = simulation.clock().time;
  const bool averaging = from_ && time >= *from_;
  if (period == 0) this_period_ = {};
  if (period == 0 && !averaging) return;
  sample_wall_flow(simulation, sample_);
  if (averaging && !since_start_.started()) since_start_.start(time, sample_.values);
  if (averaging) since_start_.add(time, sample_.values);
  if (period == 0) return;
  if (this_period_.started()) this_period_.add(time, sample_.values);
  if (this_period_.complete()) last_period_ = this_period_.mean();
  if (this_period_.complete() || !this_period_.started()) {
    this_period_.start(time, sample_.values, period);
  }
}

template <int Dim>
std::optional<WallFlow<Dim>> WallMeans<Dim>::over_last_period() const {
  if (last_period_.empty()) return {};
  return WallFlow<Dim>{last_period_};
}

template <int Dim>
std::optional<WallFlow<Dim>> WallMeans<Dim>::since_start() const {
  if (!since_start_.started()) return {};
  return WallFlow<Dim>{since_start_.mean()};
}

template <int Dim>
void WallMeans<Dim>::exchange(Archive<Dim>& archive) {
  since_start_.exchange(archive, "wall_mean");
  this_period_.exchange(archive, "wall_period");
  archive.list("wall_last_period", last_period_);
}

template <int Dim>
WallCoefficients<Dim> wall_coefficients(const Case& setup, const WallSite<Dim>& site,
                                        const WallFlow<Dim>& flow, std::size_t index) {
  const double dynamic_pressure = setup.reference.velocity * setup.reference.velocity / 2;
  const SiteValues<Dim> values = flow.site(index);
  const Vec<Dim> friction = values.stress / dynamic_pressure;
  return {(values.pressure - flow.reference_pressure()) / dynamic_pressure, friction,
          dot(friction, wall_tangent(site.normal))};
}

template <int Dim>
double angle_from_front(const CaseBody& body, const Vec<Dim>& point) {
  const Vec<Dim> offset = point - leading<Dim>((body.bounds.low + body.bounds.high) / 2);
  const double across = Dim == 2 || body.section ? offset[1] : std::hypot(offset[1], offset.back());
  const double degrees = std::atan2(across, -offset[0]) * 180 / std::numbers::pi;
  return degrees < 0 ? degrees + 360 : degrees;
}

template <int Dim>
Vec<Dim> body_middle(const CaseBody& body, const Grid<Dim>& grid) {
  Vec<Dim> middle = leading<Dim>((body.bounds.low + body.bounds.high) / 2);
  if constexpr (Dim == 3) {
    if (body.section) middle[2] = grid[2].low() + grid[2].length() / 2;
  }
  return middle;
}

template class WallMeans<2>;
template class WallMeans<3>;
template void sample_wall_flow(Simulation<2>&, WallFlow<2>&);
template void sample_wall_flow(Simulation<3>&, WallFlow<3>&);
template WallCoefficients<2> wall_coefficients(const Case&, const WallSite<2>&, const WallFlow<2>&,
                                               std::size_t);
template WallCoefficients<3> wall_coefficients(const Case&, const WallSite<3>&, const WallFlow<3>&,
                                               std::size_t);
template double angle_from_front(const CaseBody&, const Vec<2>&);
template double angle_from_front(const CaseBody&, const Vec<3>&);
template Vec<2> body_middle(const CaseBody&, const Grid<2>&);
template Vec<3> body_middle(const CaseBody&, const Grid<3>&);

}  // namespace ghostcell
