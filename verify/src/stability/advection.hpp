// Scalar advection away from a Dirichlet wall, by central differences, on cells of unit width.
#pragma once

#include <functional>
#include <vector>

#include "ghostcell/verify/subject.hpp"

namespace ghostcell::verify {

/// d(phi)/dt = rate(phi) in the fluid cells. The velocity's components sum to 1, so the time step
/// equals the Courant number. The wall's value is zero, and an outflow has zero gradient.
struct Advection {
  int size = 0;
  double alpha = 0;  ///< the largest of any ghost
  std::function<std::vector<double>(const std::vector<double>&)> rate;
};

/// One line of cells, with a ghost at `alpha` from the wall.
Advection line_advection(const Subject& subject, double alpha);

/// The same, with these weights of the first cells in the ghost.
Advection line_advection(const std::vector<double>& weights, double alpha);

/// A square of cells, tagged and filled by `scheme`, with the flow along the normal of a straight
/// wall. That normal is `tilt` degrees from the x axis, and the wall passes `offset` cells in front
/// of a cell's centre.
Advection plane_advection(const Subject& subject, Scheme scheme, double tilt, double offset);

/// The factor by which a random field grows per step of the solver's Runge-Kutta scheme, once the
/// start is forgotten.
double integrated_growth(const Advection& advection, double courant);

/// Where a condition that holds at `low` and not at `high` stops holding.
double last_where(double low, double high, const std::function<bool(double)>& holds);

}  // namespace ghostcell::verify
