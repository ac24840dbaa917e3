// Everything outside a rank's fluid cells: ghosts, sides and halos.
#pragma once

#include "solver/src/mass_balance.hpp"
#include "solver/src/outflow_pressure.hpp"
#include "solver/src/side_quadrature.hpp"

namespace ghostcell {

template <int Dim>
class Boundaries {
 public:
  Boundaries(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// A flow at rest, with room for this problem's boundary values.
  Flow<Dim> make_flow() const;
  /// Evaluates the side and wall values anew where they vary, or everywhere with `afresh`.
  void set_time(Flow<Dim>& flow, double time, bool afresh = false);
  /// The next set_time asks for the walls' values again, though they may be steady.
  void renew_walls() { walls_are_stale_ = true; }

  void fill_carried(Flow<Dim>& flow) { fill_components(flow, flow.carried.size()); }
  void fill_velocity(Flow<Dim>& flow) { fill_components(flow, Dim); }
  void fill_pressure(Flow<Dim>& flow, bool all_sides = true, bool afresh = false);
  void fill_increment(Flow<Dim>& flow);

  MassBalance<Dim>& mass_balance() { return mass_balance_; }
  const FillTraffic& traffic() const { return filler_.traffic(); }

 private:
  /// These return whether any velocity was set.
  bool set_side(Flow<Dim>& flow, int side, double time, bool afresh);
  bool set_walls(Flow<Dim>& flow, double time, bool afresh);
  void add_sliver_inflow(Flow<Dim>& flow, int side, double time) const;
  void fill_components(Flow<Dim>& flow, std::size_t count);
  void fill_pressure_sides(Field& field, bool all_sides) const;
  template <class T>
  bool is_due(const Given<Dim, T>& given, bool afresh) const {
    return afresh || (given && time_ < given.varies_until);
  }

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  GhostFiller<Dim> filler_;
  Exchange halo_;
  Exchange deep_halo_;
  GhostValues<Dim> pressure_slopes_;
  GhostValues<Dim> zero_slopes_;
  MassBalance<Dim> mass_balance_;
  OutflowPressure<Dim> outflow_pressure_;
  PerAxis<SideQuadrature<Dim>, 2 * Dim> velocity_rules_;
  PerAxis<SideQuadrature<Dim>, 2 * Dim> scalar_rules_;
  std::vector<Vec<Dim>> ghost_points_;  ///< where the bodies' values are asked for
  std::vector<Vec<Dim>> link_points_;
  std::vector<double> force_slopes_;  ///< the body force along each ghost's normal
  PerAxis<bool, 2 * Dim> meets_wall_{};
  double time_ = 0;
  bool walls_are_stale_ = false;
};

}  // namespace ghostcell
