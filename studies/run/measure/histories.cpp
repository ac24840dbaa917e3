#include "studies/run/measure/histories.hpp"

#include <algorithm>

#include "studies/run/measure/sides.hpp"

namespace ghostcell {
namespace {

/// Coefficients below this count as zero, so that round-off is not taken for a signal.
constexpr double least_coefficient = 1e-4;

/// In marking periods a body's motion comes first, and the probes last. Of the forces, those across
/// the stream lead: shedding swings the drag twice in each period.
constexpr double motion_first = 1000;
constexpr double transverse_first = 10;
constexpr double after_the_walls = 0.01;

/// The largest magnitude among a few rows of the last eighth.
double recent_size(const TimeSeries& series) {
  const std::size_t span = series.size() / 8 + 1;
  double size = least_coefficient;
  for (std::size_t back = 0; back < span; back += span / 32 + 1) {
    size = std::max(size, std::abs(series.value(series.size() - 1 - back)));
  }
  return size;
}

/// Off every plane of symmetry, where a mode might have a node.
template <int Dim>
Vec<Dim> unremarkable_point(const Grid<Dim>& grid) {
  constexpr std::array shares{0.618, 0.414, 0.293};
  Vec<Dim> point;
  for (int a = 0; a < Dim; ++a) point[a] = grid[a].low() + shares[a] * grid[a].length();
  return point;
}

/// False if the probe now lies inside a body, or in a gap without a fluid cell.
template <int Dim>
bool renew(Probe<Dim>& probe, const Walls<Dim>& walls, int order) {
  try {
    probe = make_probe(walls, probe.at, order);
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

bool whole_row_is_finite(const std::vector<double>& row) {
  return std::all_of(row.begin(), row.end(), [](double value) { return std::isfinite(value); });
}

}  // namespace

template <int Dim>
template <class Put>
void Histories<Dim>::body_values(const BodyLoad<Dim>& load, const Put& put) const {
  const CaseReference& reference = setup_.reference;
  const double force = reference_force(setup_);
  put("cd", load.force[0] / force);
  put("cl", load.force[1] / force);
  if constexpr (Dim == 3) put("cs", load.force[2] / force);
  put("cm", load.torque[2] / (force * reference.length));
  put("surface_cd", (load.pressure_force[0] + load.friction_force[0]) / force);
  put("surface_cl", (load.pressure_force[1] + load.friction_force[1]) / force);
  put("surface_cm", load.surface_torque[2] / (force * reference.length));
  put("cd_pressure", load.pressure_force[0] / force);
  put("cd_friction", load.friction_force[0] / force);
  put("leak", load.leak / (reference.velocity * reference.area));
  if (setup_.scalar)
    put("nusselt", nusselt_number(setup_, load.area > 0 ? load.scalar_flux / load.area : 0));
}

template <int Dim>
template <class Put>
void Histories<Dim>::motion_values(int body, const Put& put) const {
  if (!setup_.bodies[body].motion) return;
  const BodyState<Dim> state = simulation_.body_state(body);
  for (int a = 0; a < Dim; ++a) put(std::array{"x", "y", "z"}[a], state.pose.displacement[a]);
  put("rotation", state.pose.angle);
  for (int a = 0; a < Dim; ++a) put(std::array{"vx", "vy", "vz"}[a], state.velocity[a]);
  put("rotation_rate", state.rotation_rate);
  put("power", state.power);
}

template <int Dim>
template <class Put>
void Histories<Dim>::probe_values(const PointValues<Dim>& values, const Put& put) const {
  for (int a = 0; a < Dim; ++a) put(velocity_names[a], values.velocity[a]);
  put("p", values.pressure);
  if (setup_.scalar) put("scalar", values.scalar);
}

template <int Dim>
Histories<Dim>::Histories(const Case& setup, Simulation<Dim>& simulation)
    : setup_(setup), simulation_(simulation) {
  const Walls<Dim>& walls = simulation.walls();
  for (const char* name : {"time", "step", "dt"}) forces_.add_column(name);
  for (int b = 0; b < setup.bodies.size(); ++b) {
    const auto add = [&](const char* name, double) {
      body_columns_[numbered_column(name, b)] = forces_.add_column(numbered_column(name, b));
    };
    body_values({}, add);
    motion_values(b, add);
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    if (setup.sides[side].type == SideType::periodic) continue;
    for_each_side_cell(walls, walls.grid.box(), side,
                       [&](const Index<Dim>&, double area) { side_areas_[side] += area; });
    if (has_nusselt(side)) forces_.add_column("nusselt_" + side_name(side));
  }

  for (const Vec<3>& at : setup.output.probes)
    points_.push_back(setup.has_motion() ? Probe<Dim>{leading<Dim>(at), -1, {}}
                                         : make_probe(walls, leading<Dim>(at), setup.order));
  if (points_.empty() && setup.bodies.empty()) {
    points_.push_back(make_probe(walls, unremarkable_point(walls.grid)));
  }
  covered_.resize(points_.size());
  probes_.add_column("time");
  for (std::size_t p = 0; p < points_.size(); ++p) {
    probe_values({},
                 [&](const char* name, double) { probes_.add_column(numbered_column(name, p)); });
  }
}

template <int Dim>
bool Histories<Dim>::record() {
  const Clock& clock = simulation_.clock();
  force_row_.assign({clock.time, static_cast<double>(clock.steps), clock.last_step});
  const std::vector<BodyLoad<Dim>>& loads = simulation_.loads();
  for (int b = 0; b < loads.size(); ++b) {
    const auto put = [this](const char*, double value) { force_row_.push_back(value); };
    body_values(loads[b], put);
    motion_values(b, put);
  }
  if (setup_.scalar) {
    const PerAxis<double, 2 * Dim> fluxes = simulation_.side_scalar_fluxes();
    for (int side = 0; side < 2 * Dim; ++side) {
      if (has_nusselt(side))
        force_row_.push_back(nusselt_number(setup_, fluxes[side] / side_areas_[side]));
    }
  }
  probe_row_.assign({clock.time});
  bool finite = whole_row_is_finite(force_row_);
  for (std::size_t p = 0; p < points_.size(); ++p) {
    const bool covered =
        setup_.has_motion() && !renew(points_[p], simulation_.walls(), setup_.order);
    covered_[p] = covered_[p] || covered;
    probe_values(covered ? PointValues<Dim>{} : simulation_.sample(points_[p]),
                 [&](const char*, double value) {
                   finite = finite && std::isfinite(value);
                   probe_row_.push_back(covered ? NAN : value);
                 });
  }
  if (!finite) return false;
  forces_.add_row(force_row_);
  probes_.add_row(probe_row_);
  return true;
}

template <int Dim>
TimeSeries Histories<Dim>::body(const std::string& quantity, std::size_t index) const {
  return {&forces_, body_columns_.at(numbered_column(quantity, index))};
}

template <int Dim>
TimeSeries Histories<Dim>::probe(const std::string& quantity, std::size_t index) const {
  return {&probes_, probes_.column(numbered_column(quantity, index))};
}

template <int Dim>
TimeSeries Histories<Dim>::side_nusselt(int side) const {
  return {&forces_, forces_.column("nusselt_" + side_name(side))};
}

template <int Dim>
std::vector<TimeSeries> Histories<Dim>::transverse_forces(std::size_t index) const {
  std::vector<TimeSeries> found;
  for (int a = 0; a < Dim && setup_.stream; ++a) {
    if (a != setup_.stream.axis()) found.push_back(body(force_names[a], index));
  }
  return found;
}

template <int Dim>
double Histories<Dim>::load_scale(std::size_t index) const {
  return std::max({recent_size(body("cd", index)), recent_size(body("cl", index)),
                   recent_size(body("cm", index)), Dim == 3 ? recent_size(body("cs", index)) : 0});
}

template <int Dim>
std::vector<Signal> Histories<Dim>::wall_signals() const {
  std::vector<Signal> found;
  std::vector<TimeSeries> nusselts;
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b) {
    const double scale = load_scale(b);
    for (const TimeSeries& force : transverse_forces(b))
      found.push_back({force, scale, transverse_first});
    for (int a = 0; a < Dim; ++a) {
      if (!setup_.stream || a == setup_.stream.axis())
        found.push_back({body(force_names[a], b), scale});
    }
    found.push_back({body("cm", b), scale});
    if (setup_.scalar) nusselts.push_back(body("nusselt", b));
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    if (has_nusselt(side)) nusselts.push_back(side_nusselt(side));
  }
  double largest = 0;
  for (const TimeSeries& series : nusselts) largest = std::max(largest, recent_size(series));
  for (const TimeSeries& series : nusselts) found.push_back({series, largest});
  return found;
}

/// A place, if it swings to and fro; else its rate, which is what a drift may settle in.
template <int Dim>
void Histories<Dim>::add_motion_signals(double speed, std::vector<Signal>& signals) const {
  constexpr double degrees_per_radian = 57.3;
  const double length = setup_.reference.length;
  for (std::size_t b = 0; b < setup_.bodies.size(); ++b) {
    for (int k = 0; k <= Dim && setup_.bodies[b].motion; ++k) {
      const std::string place = k < Dim ? std::string{"xyz"[k]} : "rotation";
      const TimeSeries rate = body(k < Dim ? "v" + place : "rotation_rate", b);
      const Extremes recent = rate.extremes(rate.end_time() * 2 / 3, rate.end_time());
      const double unit = k < Dim ? 1 : degrees_per_radian / length;
      signals.push_back(recent.low < 0 && recent.high > 0
                            ? Signal{body(place, b), unit * length, motion_first}
                            : Signal{rate, unit * speed, 1, true});
    }
  }
}

template <int Dim>
std::vector<Signal> Histories<Dim>::signals(double speed) const {
  std::vector<Signal> found = wall_signals();
  for (std::size_t p = 0; p < points_.size(); ++p) {
    for (int a = 0; a < Dim && probe_is_whole(p); ++a)
      found.push_back({probe(velocity_names[a], p), speed, after_the_walls});
  }
  for (Signal& signal : found) signal.noisy = simulation_.walls_move();
  add_motion_signals(speed, found);
  return found;
}

template <int Dim>
std::vector<Signal> Histories<Dim>::scalar_signals(double range) const {
  std::vector<Signal> found;
  for (std::size_t p = 0; p < points_.size() && setup_.scalar; ++p)
    if (probe_is_whole(p))
      found.push_back({probe("scalar", p), range, after_the_walls, simulation_.walls_move()});
  return found;
}

template <int Dim>
void Histories<Dim>::serialise(Archive<Dim>& archive) {
  archive.list("forces", forces_.values());
  archive.list("probes", probes_.values());
  for (std::size_t p = 0; p < points_.size() && setup_.has_motion(); ++p)
    covered_[p] = !whole_row_is_finite(probes_.numbers(numbered_column("p", p)));
}

template class Histories<2>;
template class Histories<3>;

}  // namespace ghostcell
