// Quantities that take a pass over the fluid, the sides or the walls, as a table in time.
#pragma once

#include "studies/run/measure/histories.hpp"

namespace ghostcell {

template <int Dim>
class Integrals {
 public:
  Integrals(const Case& setup, Simulation<Dim>& simulation);

  /// Adds a row for the present step, or replaces it. Without `landmarks`, the base pressure and
  /// the wake's length keep their last values. Collective.
  void sample(const WallFlow<Dim>& walls, bool landmarks);

  /// kinetic_energy, mean_u..., reference_pressure; flux_x_min...; at an outflow backflow_x_max...,
  /// the fastest speed inwards; with a scalar, scalar_mean, scalar_min and scalar_max; with
  /// an exact solution, velocity_error and scalar_error, which are sampled like the landmarks.
  TimeSeries operator[](const std::string& name) const { return {&table_, columns_.at(name)}; }
  /// base_pressure and wake_length, or zero; with a scalar, wall_scalar; in 3D surface_cs, and
  /// cm_x, cm_y, surface_cm_x and surface_cm_y.
  TimeSeries body(const std::string& name, std::size_t index) const {
    return (*this)[numbered_column(name, index)];
  }
  /// What the maximum principle allows the scalar, from its start and its boundary values so far.
  /// An end is infinite once a source or a flux has pushed that way.
  const Extremes& scalar_bounds() const { return scalar_bounds_; }

  void serialise(Archive<Dim>& archive);

 private:
  template <class Put>
  void put_bodies(const WallFlow<Dim>& walls, bool landmarks, const Put& put);
  double backflow(int side) const;
  void widen_scalar_bounds();

  const Case& setup_;
  Simulation<Dim>& simulation_;
  Table table_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::vector<double> row_;
  Extremes scalar_bounds_;
};

}  // namespace ghostcell
