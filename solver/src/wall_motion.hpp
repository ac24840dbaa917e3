// A body's degrees of freedom, and its rigid motion at one instant.
#pragma once

#include <algorithm>
#include <numbers>

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// x, y, (z), and the rotation in radians, clockwise about the axis; or their rates, or forces.
template <int Dim>
using Freedoms = Vec<Dim + 1>;

template <int Dim>
struct Kinematics {
  Freedoms<Dim> position;
  Freedoms<Dim> velocity;
};

/// Where a body's given path has it at a time.
template <int Dim>
Freedoms<Dim> given_position(const Motion<Dim>& motion, double time);

template <int Dim>
Pose<Dim> pose_at(const Obstacle<Dim>& obstacle, const Freedoms<Dim>& position);

/// Whether a body's motion changes the region that it fills. A circle that spins does not.
template <int Dim>
bool displaces_fluid(const Problem<Dim>& problem, const Walls<Dim>& walls, int body);

/// Whether any body's motion does.
template <int Dim>
bool walls_move(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  for (int body = 0; body < problem.obstacles.size(); ++body) {
    if (displaces_fluid(problem, walls, body)) return true;
  }
  return false;
}

template <int Dim>
Vec<Dim> translation_of(const Freedoms<Dim>& freedoms) {
  Vec<Dim> translation;
  std::copy_n(freedoms.begin(), Dim, translation.begin());
  return translation;
}

template <int Dim>
Vec<Dim> spun(const Vec<3>& spin, const Vec<Dim>& arm) {
  Vec<3> padded;
  for (int a = 0; a < Dim; ++a) padded[a] = arm[a];
  const Vec<3> product = cross(spin, padded);
  Vec<Dim> result;
  for (int a = 0; a < Dim; ++a) result[a] = product[a];
  return result;
}

template <int Dim>
struct WallMotion {
  bool moves = false;
  bool displaces = false;  ///< if not, its wall only slides along itself
  RigidMap<Dim> laid;      ///< where the walls have it, throughout the step
  RigidMap<Dim> now;
  Vec<Dim> velocity;
  Vec<3> spin;            ///< anticlockwise, in radians
  Vec<Dim> acceleration;  ///< these two are means over the step
  Vec<3> spin_rate;

  Vec<Dim> velocity_at(const Vec<Dim>& x) const { return velocity + spun(spin, x - now.centre()); }
  Vec<Dim> acceleration_at(const Vec<Dim>& x) const {
    const Vec<Dim> arm = x - now.centre();
    return acceleration + spun(spin_rate, arm) + spun(spin, spun(spin, arm));
  }
  /// How far the true wall lies beyond a point of the laid one, along its normal.
  double advance_at(const Vec<Dim>& x, const Vec<Dim>& normal) const {
    return displaces ? dot(now.to_world(laid.to_body(x)) - x, normal) : 0;
  }
};

}  // namespace ghostcell
