// One body's degrees of freedom: its given path, and its equation of motion.
#pragma once

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {

template <int Dim>
class BodyDynamics {
 public:
  BodyDynamics(const Problem<Dim>& problem, int body);

  bool is_free(int freedom) const { return motion_.free[freedom]; }
  Kinematics<Dim> at_start() const;
  /// `elapsed` into a step of length dt from `start` at `time`. The free velocities go linearly
  /// to those in `end_velocity`.
  Kinematics<Dim> within_step(const Kinematics<Dim>& start, const Freedoms<Dim>& end_velocity,
                              double time, double elapsed, double dt) const;
  /// The fluid's force and torque, as forces on the degrees of freedom.
  Freedoms<Dim> generalised(const BodyLoad<Dim>& load) const;
  /// The momentum that the body gains over a step, less the impulse of the fluid's `force`, its
  /// weight, springs and dampers. By the trapezoidal rule; zero if the equation of motion holds.
  Freedoms<Dim> unexplained_momentum(const Kinematics<Dim>& start, const Kinematics<Dim>& end,
                                     const Freedoms<Dim>& force, double dt) const;
  /// How that grows with one end velocity, by the body's own properties.
  double own_response(int freedom, double dt) const;
  /// The highest frequency of its springs, and of its swinging under gravity.
  double natural_frequency() const;
  /// That of its weight, with the displaced fluid's inertia.
  double falling_acceleration() const;
  /// The distance that a unit of a degree of freedom moves the wall by.
  double reach(int freedom) const { return freedom < Dim ? 1 : radius_; }

 private:
  Freedoms<Dim> given_velocity(double time, double interval) const;
  Vec<Dim> arm_of_centroid(const Freedoms<Dim>& position) const;
  Freedoms<Dim> forces_at_centroid(const Vec<Dim>& force, const Vec<Dim>& arm) const;

  const Obstacle<Dim>& obstacle_;
  const Motion<Dim>& motion_;
  double passage_;
  double radius_ = 0;
  double volume_ = 0;  ///< these are needed only by a free body
  double mass_ = 0;
  double inertia_ = 0;  ///< about the pivot
  double fluid_inertia_ = 0;
  Vec<Dim> centroid_;
};

}  // namespace ghostcell
