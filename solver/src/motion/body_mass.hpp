// How a free body's mass is spread.
#pragma once

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// Of a body with all its parts, where it was given. Only what lies in the domain counts.
template <int Dim>
struct BodyMass {
  double volume = 0;
  double mass = 0;
  double inertia = 0;        ///< about the pivot
  double fluid_inertia = 0;  ///< likewise, at density 1
  Vec<Dim> centroid;
  /// Equal shares of the volume at these points have the body's first and second moments. So they
  /// give the force and the torque of any field that is linear over the body.
  PerAxis<Vec<Dim>, 2 * Dim> quadrature{};
};

template <int Dim>
BodyMass<Dim> body_mass(const Problem<Dim>& problem, int body);

}  // namespace ghostcell
