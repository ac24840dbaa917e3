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

/// One that does nothing, if it has none.
template <int Dim>
const Motion<Dim>& motion_of(const Obstacle<Dim>& obstacle) {
  static const Motion<Dim> at_rest;
  return obstacle.motion ? *obstacle.motion : at_rest;
}

template <int Dim>
bool moves_along(const Motion<Dim>& motion, int axis) {
  return motion.free[axis] || (motion.displacement && !motion.constant[axis]);
}

/// The first of the parts that make one rigid body with this one.
template <int Dim>
int whole_of(const Problem<Dim>& problem, int body) {
  while (body > 0 && motion_of(problem.obstacles[body]).joined) --body;
  return body;
}

template <int Dim>
bool is_followed(const Problem<Dim>& problem, int body) {
  return problem.frame && whole_of(problem, body) == whole_of(problem, problem.frame->body);
}

/// The part of the followed body's position or velocity that the frame takes over.
template <int Dim>
Vec<Dim> along_frame(const Frame<Dim>& frame, const Freedoms<Dim>& freedoms) {
  Vec<Dim> part;
  for (int a = 0; a < Dim; ++a) part[a] = frame.axes[a] ? freedoms[a] : 0;
  return part;
}

template <int Dim>
Freedoms<Dim> less_translation(Freedoms<Dim> freedoms, const Vec<Dim>& translation) {
  for (int a = 0; a < Dim; ++a) freedoms[a] -= translation[a];
  return freedoms;
}

/// Where the given paths have all bodies at a time.
template <int Dim>
std::vector<Pose<Dim>> poses_on_grid(const Problem<Dim>& problem, double time);

template <int Dim>
bool walls_move(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  return std::ranges::count(displacing_bodies(problem, walls), true) > 0;
}

/// Moved by whole periods into the domain, if the axis is periodic.
inline double into_period(const Axis& axis, double x) {
  return axis.periodic() ? x - std::floor((x - axis.low()) / axis.length()) * axis.length() : x;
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

/// Relative to the grid, but for the acceleration, which is the laboratory's.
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
