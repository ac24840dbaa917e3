// The pressure's equations: those of the box, and the few that the walls change.
#pragma once

#include "ghostcell/solver/problem.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

/// The region of a cell, or -1 if it is not fluid.
using RegionMap = std::function<int(const Index<3>&)>;

struct WeightedCell {
  Index<3> cell{};
  double weight = 0;
};

/// A cell whose equation is not the box's. The box's can still be used, with one more unknown,
/// a source of `scale` times its strength in the cell, and one more condition:
///
///   (if `fluid`, the strength) + the sum of weight * phi over `terms` = 0.
///
/// At a ghost that is its Neumann relation. In a fluid cell the source cancels the flux through
/// its closed faces.
struct WallRow {
  Index<3> cell{};
  bool fluid = false;
  double scale = 0;
  std::vector<WeightedCell> terms;
};

/// A region of fluid with no outflow. The ghost relations do not conserve mass, so its equations
/// can only be solved with one more unknown: a flux through its walls, which is a source in the
/// cells at them. A box without walls loses a uniform source instead.
struct SealedRegion {
  int region = 0;
  Index<3> first_cell{};
  std::size_t cells = 0;
  std::vector<WeightedCell> wall_source{};  ///< for a unit velocity along the walls' normal
};

struct PressureEquations {
  BoxOperator box;
  std::vector<WallRow> rows;         ///< in grid order; only ghosts that the fluid depends on
  std::vector<SealedRegion> sealed;  ///< the largest first

  /// Those whose level needs a condition: a sealed box takes care of the largest.
  std::span<const SealedRegion> pockets() const {
    return std::span(sealed).subspan(box.sealed() ? 1 : 0);
  }
  /// If so, the last unknown is the largest region's wall flux, and its condition is that the
  /// sources of the box add up to zero.
  bool balances_box() const { return box.sealed() && !sealed.front().wall_source.empty(); }
  int unknowns() const {
    return static_cast<int>(rows.size() + pockets().size()) + (balances_box() ? 1 : 0);
  }
};

/// Whether the flux through a wall face is projected, rather than the wall's own.
template <int Dim>
bool is_projected(const Problem<Dim>& problem, const WallFace<Dim>& face) {
  return !face.blind() && problem.wall_flux == WallFlux::interpolated;
}

/// An outflow that no fluid reaches counts as closed.
template <int Dim>
BoxOperator box_operator(const Problem<Dim>& problem, const Walls<Dim>& walls);

template <int Dim>
PressureEquations pressure_equations(const Problem<Dim>& problem, const Walls<Dim>& walls);

}  // namespace ghostcell
