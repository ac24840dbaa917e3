// The given values on the walls, and the ghost cells that carry them.
#pragma once

#include "solver/src/walls/at_wall.hpp"
#include "solver/src/walls/wall_slopes.hpp"

namespace ghostcell {

template <int Dim>
class WallConditions {
 public:
  WallConditions(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// Evaluates the values anew where they vary, or everywhere with `afresh`. Returns whether any
  /// velocity was.
  bool set_time(Flow<Dim>& flow, double time, bool afresh);
  /// The next set_time asks for all values again, though they may be steady.
  void renew() { stale_ = true; }
  /// Whether a wall reaches this rank's cells at a side.
  bool meets(int side) const { return meets_side_[side]; }
  /// Adds to an inflow's fresh values what it has in the slivers.
  void add_sliver_inflow(Flow<Dim>& flow, int side, double time) const;

  /// Of moving walls: takes the normal derivatives that carry their values to the laid walls from
  /// the filled fields, or finds those that agree with the fluid cells alone. Collective.
  void measure_slopes(Flow<Dim>& flow);
  void settle_slopes(Flow<Dim>& flow, double time);

  /// A link's wall point, where its body was given.
  const Vec<Dim>& link_point(int k) const { return link_points_[k]; }
  /// Of a flow whose bodies move: the values on the true wall, beyond such a point of the laid one.
  PerAxis<double, Dim + 1> true_values(const Flow<Dim>& flow, int body, const Vec<Dim>& point,
                                       const Vec<Dim>& normal) const {
    return moving_values(flow, body, -1, point, normal, time_);
  }

  /// These are collective. The first fills the transported fields from `begin` up to `end`.
  void fill(Flow<Dim>& flow, std::size_t begin, std::size_t end);
  /// Of a field that holds a transported one's change; the walls' values change as in the last
  /// set_time, or not at all.
  void fill_change(int field, Field& change, bool of_walls);
  void fill_pressure(Flow<Dim>& flow);
  void fill_increment(Flow<Dim>& flow) { filler_.fill(flow.increment, zero_slopes_); }

  const FillTraffic& traffic() const { return filler_.traffic(); }

 private:
  using Slopes = typename WallSlopes<Dim>::Slopes;

  Slopes moving_values(const Flow<Dim>& flow, int body, int ghost, const Vec<Dim>& point,
                       const Vec<Dim>& normal, double time) const;
  void set_moving_values(Flow<Dim>& flow, double time);

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  GhostFiller<Dim> filler_;
  std::vector<GhostValues<Dim>> at_ghosts_;     ///< for each transported field
  std::vector<std::vector<WallValue>> before_;  ///< their values before the last set_time
  std::vector<WallValue> changes_;
  GhostValues<Dim> pressure_slopes_;
  GhostValues<Dim> zero_slopes_;
  std::vector<Vec<Dim>> ghost_points_;  ///< where the bodies' values are asked for
  std::vector<Vec<Dim>> link_points_;
  std::vector<Vec<Dim>> slope_directions_;
  std::vector<double> force_slopes_;            ///< the body force along those
  std::optional<WallSlopes<Dim>> slope_meter_;  ///< these are there only if walls move
  std::vector<Slopes> slopes_;                  ///< for each of Walls::ghosts
  std::vector<Slopes> responses_;               ///< to a unit change of the wall's value
  std::vector<Slopes> used_slopes_;
  PerAxis<bool, 2 * Dim> meets_side_{};
  std::optional<double> force_time_;  ///< of force_slopes_
  double time_ = 0;
  bool stale_ = false;
  bool changed_ = false;  ///< in the last set_time
};

}  // namespace ghostcell
