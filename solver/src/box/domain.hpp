// One rank's share of the grid and its sides, in the form that the loops read.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solver/src/box/metrics.hpp"

namespace ghostcell {

/// What is known of a cell, in one byte.
namespace cell_flag {
/// The face does not join two fluid cells.
constexpr int closed(int axis, int direction) { return 1 << (2 * axis + (direction > 0 ? 1 : 0)); }
inline constexpr int inactive = 1 << 6;  ///< not a fluid cell of this rank
}  // namespace cell_flag

using CellFlags = std::vector<std::uint8_t>;

/// The owned cells that lie at one side of the domain; none if it is periodic.
template <int Dim>
struct SideCells {
  int axis = 0;
  int direction = 1;
  CellBox<Dim> box;
  Offset outward = 0;
  std::vector<Offset> offsets;  ///< in the order of for_each_section_cell

  int index() const { return box.begin[axis]; }
  /// The face between a cell and the halo.
  Offset face(Offset cell) const { return direction > 0 ? cell + outward : cell; }
};

template <int Dim>
struct Domain {
  int order;
  Grid<Dim> grid;     ///< the values lie at its centres
  Grid<Dim> control;  ///< the fluxes balance over its cells; with order 2 it is the same
  Layout<Dim> layout;
  PerAxis<AxisMetrics, Dim> metrics;
  PerAxis<SideCells<Dim>, 2 * Dim> sides;
  CellFlags empty_flags;  ///< as they would be with no body
  double smallest_width;

  Domain(const Problem<Dim>& problem, const Layout<Dim>& storage);

  /// The stage's length and the diffusivity, times the share that the lines take implicitly.
  double implicit_weight(double length, double diffusivity) const {
    const double product = length * diffusivity;
    return product * implicit_share(order, product / (smallest_width * smallest_width));
  }
};

/// All the cells of the grid at a side.
template <int Dim>
CellBox<Dim> side_layer(const Grid<Dim>& grid, int side) {
  CellBox<Dim> layer = grid.box();
  const int a = side / 2;
  layer.begin[a] = side % 2 == 0 ? 0 : layer.end[a] - 1;
  layer.end[a] = layer.begin[a] + 1;
  return layer;
}

inline bool gives_velocity(SideType type) {
  return type == SideType::inflow || type == SideType::wall;
}

template <int Dim>
bool has_outflow(const Problem<Dim>& problem, const Region<Dim>& region) {
  for (int side = 0; side < 2 * Dim; ++side) {
    if (region.touches[side] && problem.sides[side].type == SideType::outflow) return true;
  }
  return false;
}

/// Zero, and `count` uneven times at which a periodic or slowly starting quantity shows itself.
/// Only zero for a steady one.
template <int Dim>
std::vector<double> trial_times(const Problem<Dim>& problem, double varies_until, int count) {
  std::vector<double> times{0};
  const double last =
      std::min(0.83 * varies_until, 23.3 * problem.reference_length / problem.reference_velocity);
  for (int k = 0; k < count && last > 0; ++k)
    times.push_back(last * std::pow(0.0061, 1.0 * k / count));
  return times;
}

/// The force per unit mass, with that of the mean pressure gradient.
template <int Dim>
Vec<Dim> driving_force(const Problem<Dim>& problem, const Vec<Dim>& x, double time) {
  return problem.force(x, time) - problem.mean_pressure_gradient;
}

/// Whether any force or buoyancy acts.
template <int Dim>
bool is_forced(const Problem<Dim>& problem) {
  return problem.force || norm(problem.mean_pressure_gradient) > 0 ||
         (problem.scalar && norm(problem.scalar->gravity) > 0);
}

/// The point of a side (x_min, x_max, ...) that lies in line with a cell.
template <int Dim>
Vec<Dim> point_on_side(const Grid<Dim>& grid, Vec<Dim> point, int side) {
  point[side / 2] = side % 2 == 0 ? grid[side / 2].low() : grid[side / 2].high();
  return point;
}

/// The first side that is an inflow, or -1.
template <int Dim>
int first_inflow(const Problem<Dim>& problem) {
  for (int side = 0; side < 2 * Dim; ++side) {
    if (problem.sides[side].type == SideType::inflow) return side;
  }
  return -1;
}

}  // namespace ghostcell
