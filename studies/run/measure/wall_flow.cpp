#include "studies/run/measure/wall_flow.hpp"

#include <numbers>

namespace ghostcell {
namespace {

template <int Dim>
Vec<Dim> wall_tangent(const Vec<Dim>& normal, const Vec<3>& stream) {
  if constexpr (Dim == 2) {
    return {normal[1], -normal[0]};
  } else {
    const Vec<Dim> along = stream - dot(stream, normal) * normal;
    return norm(along) > 1e-9 ? along / norm(along) : Vec<Dim>{};
  }
}

}  // namespace

double reference_force(const Case& setup) {
  return setup.reference.velocity * setup.reference.velocity * setup.reference.area / 2;
}

double nusselt_number(const Case& setup, double flux_per_area) {
  const double conduction = setup.scalar ? setup.scalar->diffusivity * setup.reference.scalar : 0;
  return conduction != 0 ? flux_per_area * setup.reference.length / conduction : 0;
}

template <int Dim>
void sample_wall_flow(Simulation<Dim>& simulation, WallFlow<Dim>& flow) {
  flow.values.clear();
  for (const SiteValues<Dim>& site : simulation.site_values()) {
    flow.values.insert(flow.values.end(), {site.pressure, site.scalar, site.scalar_flux});
    flow.values.insert(flow.values.end(), site.stress.begin(), site.stress.end());
  }
  flow.values.push_back(simulation.reference_pressure());
}

template <int Dim>
void WallMeans<Dim>::add(double time, const WallFlow<Dim>& sample, double period) {
  const bool averaging = averages_at(time);
  if (period == 0) this_period_ = {};
  if (averaging && !since_start_.started()) since_start_.start(time, sample.values);
  if (averaging) since_start_.add(time, sample.values);
  if (period == 0) return;
  if (this_period_.started()) this_period_.add(time, sample.values);
  if (this_period_.complete()) last_period_ = this_period_.mean();
  if (this_period_.complete() || !this_period_.started()) {
    this_period_.start(time, sample.values, period);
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
void WallMeans<Dim>::serialise(Archive<Dim>& archive) {
  since_start_.serialise(archive, "wall_mean");
  this_period_.serialise(archive, "wall_period");
  archive.list("wall_last_period", last_period_);
}

template <int Dim>
WallCoefficients<Dim> wall_coefficients(const Case& setup, const WallSite<Dim>& site,
                                        const WallFlow<Dim>& flow, std::size_t index) {
  const double dynamic_pressure = setup.reference.velocity * setup.reference.velocity / 2;
  const SiteValues<Dim> values = flow.site(index);
  const Vec<Dim> friction = values.stress / dynamic_pressure;
  return {(values.pressure - flow.reference_pressure()) / dynamic_pressure, friction,
          dot(friction,
              wall_tangent(site.normal, setup.stream ? setup.stream.direction : Vec<3>::unit(0)))};
}

template <int Dim>
std::optional<double> mean_wall_scalar(const Surface<Dim>& surface, const WallFlow<Dim>& flow,
                                       int body) {
  double sum = 0;
  double area = 0;
  for (std::size_t s = 0; s < surface.sites.size(); ++s) {
    if (surface.sites[s].body != body) continue;
    sum += norm(surface.sites[s].area) * flow.site(s).scalar;
    area += norm(surface.sites[s].area);
  }
  return area > 0 ? std::optional(sum / area) : std::nullopt;
}

template <int Dim>
double gross_friction(const Surface<Dim>& surface, const WallFlow<Dim>& flow, int body) {
  double sum = 0;
  for (std::size_t s = 0; s < surface.sites.size(); ++s) {
    if (surface.sites[s].body == body)
      sum += norm(surface.sites[s].area) * norm(flow.site(s).stress);
  }
  return sum;
}

Vec<3> downstream_of(const Case& setup, int body) {
  Vec<3> direction = setup.stream.direction;
  if (setup.bodies[body].section) direction[2] = 0;
  return norm(direction) > 0 ? direction / norm(direction) : Vec<3>::unit(0);
}

template <int Dim>
double angle_from_front(const Case& setup, const Simulation<Dim>& simulation, int body,
                        const Vec<Dim>& point) {
  const CaseBody& given = setup.bodies[body];
  Vec<3> offset = padded(RigidWall<Dim>(simulation, body).own_point(point)) -
                  (given.bounds.low + given.bounds.high) / 2;
  if (given.section) offset[2] = 0;
  const Vec<3> stream = downstream_of(setup, body);
  const Vec<3> turn = cross(stream, offset);
  const double degrees = std::atan2(given.section ? turn[2] : norm(turn), -dot(stream, offset)) *
                         180 / std::numbers::pi;
  return degrees < 0 ? degrees + 360 : degrees;
}

template class WallMeans<2>;
template class WallMeans<3>;
template void sample_wall_flow(Simulation<2>&, WallFlow<2>&);
template void sample_wall_flow(Simulation<3>&, WallFlow<3>&);
template WallCoefficients<2> wall_coefficients(const Case&, const WallSite<2>&, const WallFlow<2>&,
                                               std::size_t);
template WallCoefficients<3> wall_coefficients(const Case&, const WallSite<3>&, const WallFlow<3>&,
                                               std::size_t);
template std::optional<double> mean_wall_scalar(const Surface<2>&, const WallFlow<2>&, int);
template double gross_friction(const Surface<2>&, const WallFlow<2>&, int);
template double angle_from_front(const Case&, const Simulation<2>&, int, const Vec<2>&);
template std::optional<double> mean_wall_scalar(const Surface<3>&, const WallFlow<3>&, int);
template double gross_friction(const Surface<3>&, const WallFlow<3>&, int);
template double angle_from_front(const Case&, const Simulation<3>&, int, const Vec<3>&);

}  // namespace ghostcell
