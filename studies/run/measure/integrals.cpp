#include "studies/run/measure/integrals.hpp"

#include <algorithm>

#include "studies/run/measure/errors.hpp"
#include "studies/run/measure/landmarks.hpp"
#include "studies/run/measure/sides.hpp"

namespace ghostcell {

template <int Dim>
Integrals<Dim>::Integrals(const Case& setup, Simulation<Dim>& simulation)
    : setup_(setup), simulation_(simulation) {}

template <int Dim>
double Integrals<Dim>::backflow(int side) const {
  const FieldView<Dim, const double> velocity = simulation_.velocity(side / 2);
  double fastest = 0;
  for_each_side_cell(simulation_.walls(), simulation_.owned(), side,
                     [&](const Index<Dim>& cell, double) {
                       fastest = std::max(fastest, (side % 2 == 0 ? 1 : -1) * velocity(cell));
                     });
  return simulation_.communicator().max(fastest);
}

template <int Dim>
template <class Put>
void Integrals<Dim>::put_bodies(const WallFlow<Dim>& walls, bool landmarks, const Put& put) {
  const double force = reference_force(setup_);
  const std::vector<BodyLoad<Dim>> loads = Dim == 3 && simulation_.clock().steps > 0
                                               ? simulation_.loads()
                                               : std::vector<BodyLoad<Dim>>(setup_.bodies.size());
  for (int b = 0; b < setup_.bodies.size(); ++b) {
    const auto put_own = [&](const char* name, double value) {
      put(numbered_column(name, b), value);
    };
    put_own("base_pressure", landmarks ? base_pressure(setup_, simulation_, walls, b).value_or(0)
                                       : table_.last(row_.size()));
    put_own("wake_length",
            landmarks ? wake_length(setup_, simulation_, b).value_or(0) : table_.last(row_.size()));
    if (setup_.scalar)
      put_own("wall_scalar", mean_wall_scalar(simulation_.surface(), walls, b).value_or(0));
    if constexpr (Dim == 3) {
      const BodyLoad<Dim>& load = loads[b];
      const double torque = force * setup_.reference.length;
      put_own("surface_cs", (load.pressure_force[2] + load.friction_force[2]) / force);
      put_own("cm_x", load.torque[0] / torque);
      put_own("cm_y", load.torque[1] / torque);
      put_own("surface_cm_x", load.surface_torque[0] / torque);
      put_own("surface_cm_y", load.surface_torque[1] / torque);
    }
  }
}

template <int Dim>
void Integrals<Dim>::sample(const WallFlow<Dim>& walls, bool landmarks) {
  const double time = simulation_.clock().time;
  const bool names_columns = table_.columns() == 0;
  const auto put = [&](const std::string& name, double value) {
    if (names_columns) columns_[name] = table_.add_column(name);
    row_.push_back(value);
  };
  const FluidMeans<Dim> means = simulation_.fluid_means();
  const PerAxis<double, 2 * Dim> fluxes = simulation_.side_volume_fluxes();
  row_.clear();
  put("time", time);
  put("kinetic_energy", means.kinetic_energy);
  for (int a = 0; a < Dim; ++a) put(std::string("mean_") + velocity_names[a], means.velocity[a]);
  put("reference_pressure", walls.reference_pressure());
  for (int side = 0; side < 2 * Dim; ++side) {
    put("flux_" + side_name(side), fluxes[side]);
    if (setup_.sides[side].type == SideType::outflow)
      put("backflow_" + side_name(side), backflow(side));
  }
  if (setup_.scalar) {
    put("scalar_mean", means.scalar);
    put("scalar_min", means.scalar_min);
    put("scalar_max", means.scalar_max);
    if (table_.rows() == 0) scalar_bounds_ = {means.scalar_min, means.scalar_max};
    widen_scalar_bounds();
  }
  if (setup_.exact) {
    const ErrorSummary errors = landmarks ? measure_errors(setup_, simulation_) : ErrorSummary{};
    for (const auto& [name, norms] : {std::pair{"velocity_error", errors.velocity},
                                      {"scalar_error", errors.scalar.value_or(ErrorNorms{})}}) {
      put(name, landmarks ? norms.l2 : table_.last(row_.size()));
    }
  }
  put_bodies(walls, landmarks, put);
  if (table_.rows() > 0 && table_.last(0) == time)
    table_.values().resize(table_.values().size() - row_.size());
  table_.add_row(row_);
}

template <int Dim>
void Integrals<Dim>::widen_scalar_bounds() {
  const Problem<Dim>& problem = simulation_.problem();
  const Walls<Dim>& walls = simulation_.walls();
  const double time = simulation_.clock().time;
  const auto is_news = [&](const GivenNumber<Dim>& given) {
    return table_.rows() == 0 || (given && table_.last(0) < given.varies_until);
  };
  const auto include = [&](Condition condition, double value) {
    if (condition == Condition::neumann && value == 0) return;
    if (condition == Condition::neumann) value = std::copysign(INFINITY, value);
    scalar_bounds_ = {std::min(scalar_bounds_.low, value), std::max(scalar_bounds_.high, value)};
  };
  const GivenNumber<Dim>& source = problem.scalar->source;
  if (source && source.uniform) include(Condition::neumann, source({}, time));
  if ((source && !source.uniform) || norm(problem.scalar->background_gradient) > 0)
    scalar_bounds_ = {-INFINITY, INFINITY};
  if (std::isinf(scalar_bounds_.low) && std::isinf(scalar_bounds_.high)) return;
  for (int side = 0; side < 2 * Dim; ++side) {
    const auto& [condition, given] = problem.sides[side].scalar;
    const Axis& axis = walls.grid[side / 2];
    if (axis.periodic() || !is_news(given)) continue;
    for_each_side_cell(walls, walls.grid.box(), side,
                       [&, kind = condition, &value = given](const Index<Dim>& cell, double) {
                         Vec<Dim> x = walls.grid.centre(cell);
                         x[side / 2] = side % 2 == 0 ? axis.low() : axis.high();
                         include(kind, value(x, time));
                       });
  }
  for (const WallSite<Dim>& site : simulation_.surface().sites) {
    const auto& [condition, given] = problem.obstacles[site.body].scalar;
    if (is_news(given))
      include(condition, given(RigidWall<Dim>(simulation_, site.body).own_point(site.point), time));
  }
}

template <int Dim>
void Integrals<Dim>::serialise(Archive<Dim>& archive) {
  if (!archive.has("integrals")) return table_.values().clear();
  archive.list("integrals", table_.values());
  archive.numbers("scalar_bounds", scalar_bounds_.low, scalar_bounds_.high);
}

template class Integrals<2>;
template class Integrals<3>;

}  // namespace ghostcell
