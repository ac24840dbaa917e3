// How a body moves: on a given path, freely, or partly each.
#pragma once

#include <functional>
#include <optional>

#include "ghostcell/recon/motion.hpp"

namespace ghostcell {

/// A body has Dim + 1 degrees of freedom: x, y, (z), and last the rotation about one axis through
/// its pivot. The fluid's density is 1, and in 2D all is per unit depth.
template <int Dim>
struct Motion {
  /// Of time, from 0 on; zero if empty. A free degree of freedom takes only its starting place
  /// and velocity from them.
  std::function<Vec<Dim>(double)> displacement{};
  std::function<double(double)> rotation{};  ///< in degrees, clockwise about the axis
  Vec<3> axis{0, 0, 1};                      ///< of unit length

  PerAxis<bool, Dim + 1> free{};
  double mass = 0;
  std::optional<double> density{};  ///< gives the mass instead
  std::optional<double> inertia{};  ///< about the pivot; by default that of a uniform body
  /// Springs towards the place where the body was given, and dampers. For the rotation, a torque
  /// per radian.
  PerAxis<double, Dim + 1> stiffness{};
  PerAxis<double, Dim + 1> damping{};
  Vec<Dim> gravity{};  ///< adds the weight less the buoyancy, at the centroid
  /// The axes along which `displacement` is known never to change.
  PerAxis<bool, Dim> constant{};
  /// Joins it rigidly to the obstacle before it, which must have the same pivot and motion. The
  /// mass and the springs are then those of the whole.
  bool joined = false;
};

/// A grid that moves with one body's translation, along some axes. The problem is still given in
/// the laboratory's frame, and the sides across those axes must let fluid pass.
template <int Dim>
struct Frame {
  int body = 0;
  PerAxis<bool, Dim> axes{};
};

/// Of the grid, in the laboratory.
template <int Dim>
struct FrameState {
  Vec<Dim> displacement;
  Vec<Dim> velocity;
};

/// A body at the end of the last step, in the laboratory's frame.
template <int Dim>
struct BodyState {
  Pose<Dim> pose;
  Vec<Dim> velocity;         ///< of the pivot
  double rotation_rate = 0;  ///< of pose.angle
  double power = 0;          ///< of the fluid on the body, as the mean over the step
  /// Where Simulation::walls() and surface() have it on the grid: at the middle of the last step.
  Pose<Dim> pose_of_walls;
};

/// The narrowest gap between a moving body and another body or a side.
template <int Dim>
struct WallGap {
  int body = 0;
  int other_body = -1;
  int side = -1;  ///< if there is no other body: x_min, x_max, y_min, ...
  Vec<Dim> place;
  double cells = 0;  ///< its width, in the cells there
};

/// There is no model of contact, and a narrower gap than this cannot be trusted.
inline constexpr double least_gap_cells = 2;

}  // namespace ghostcell
