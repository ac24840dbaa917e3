// One body's degrees of freedom: its given path, and its equation of motion.
#pragma once

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/motion/body_mass.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {

/// All in the laboratory's frame.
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
  /// The momentum that the body gains over a step from `time`, less the impulses of all but the
  /// fluid's load. By the trapezoidal rule, which keeps a spring's energy.
  Freedoms<Dim> own_momentum(const Kinematics<Dim>& start, const Kinematics<Dim>& end, double time,
                             double dt) const;
  /// The highest frequency of its springs, and of its swinging under gravity.
  double natural_frequency() const;
  /// That of its weight, with the displaced fluid's inertia.
  double falling_acceleration() const;
  /// The distance that a unit of a degree of freedom moves the wall by.
  double reach(int freedom) const { return freedom < Dim ? 1 : radius_; }

 private:
  Freedoms<Dim> given_velocity(double time, double interval) const;
  Vec<Dim> arm_of_centroid(const Freedoms<Dim>& position) const;
  Freedoms<Dim> applied_at(const Vec<Dim>& force, const Vec<Dim>& arm) const;
  Freedoms<Dim> volume_forces(const Freedoms<Dim>& position, double time) const;

  const Problem<Dim>& problem_;
  const Obstacle<Dim>& obstacle_;
  const Motion<Dim>& motion_;
  double radius_ = 0;
  BodyMass<Dim> mass_;  ///< only the first part of a free body has one
  double weight_ = 0;   ///< less the buoyancy, at the start
};

}  // namespace ghostcell
