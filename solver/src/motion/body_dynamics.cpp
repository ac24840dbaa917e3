#include "solver/src/motion/body_dynamics.hpp"

#include <algorithm>

namespace ghostcell {

template <int Dim>
BodyDynamics<Dim>::BodyDynamics(const Problem<Dim>& problem, int body)
    : problem_(problem), obstacle_(problem.obstacles[body]), motion_(motion_of(obstacle_)) {
  const Bounds<Dim> bounds = obstacle_.body.shape->bounds();
  for (int a = 0; a < Dim; ++a) {
    const double far =
        std::max(bounds.high[a] - obstacle_.pivot[a], obstacle_.pivot[a] - bounds.low[a]);
    if (std::isfinite(far)) radius_ = std::max(radius_, far);
  }
  if (std::ranges::count(motion_.free, true) == 0 || whole_of(problem, body) != body) return;
  mass_ = body_mass(problem, body);
  const double force = norm(problem.force(mass_.centroid, 0));
  weight_ = std::abs(mass_.mass - mass_.volume) * (norm(motion_.gravity) + force);
}

/// By differences of fourth order; one-sided at the start, before which there is no path.
template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::given_velocity(double time, double interval) const {
  const auto rise = [&](int from, int to) {
    return given_position(motion_, time + to * interval) -
           given_position(motion_, time + from * interval);
  };
  if (time >= 2 * interval) return (8 * rise(-1, 1) - rise(-2, 2)) / (12 * interval);
  return (48 * rise(0, 1) - 36 * rise(0, 2) + 16 * rise(0, 3) - 3 * rise(0, 4)) / (12 * interval);
}

template <int Dim>
Kinematics<Dim> BodyDynamics<Dim>::at_start() const {
  const double passage = problem_.reference_length / problem_.reference_velocity;
  return {given_position(motion_, 0), given_velocity(0, 1e-5 * passage)};
}

template <int Dim>
Kinematics<Dim> BodyDynamics<Dim>::within_step(const Kinematics<Dim>& start,
                                               const Freedoms<Dim>& end_velocity, double time,
                                               double elapsed, double dt) const {
  if (elapsed == 0) return start;
  Kinematics<Dim> state{given_position(motion_, time + elapsed),
                        given_velocity(time + elapsed, dt / 8)};
  for (int k = 0; k <= Dim; ++k) {
    if (!is_free(k)) continue;
    state.velocity[k] = std::lerp(start.velocity[k], end_velocity[k], elapsed / dt);
    state.position[k] = start.position[k] + elapsed * (start.velocity[k] + state.velocity[k]) / 2;
  }
  return state;
}

template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::generalised(const BodyLoad<Dim>& load) const {
  Freedoms<Dim> force;
  std::ranges::copy(load.force, force.begin());
  force[Dim] = -dot(load.torque, motion_.axis);
  return force;
}

template <int Dim>
Vec<Dim> BodyDynamics<Dim>::arm_of_centroid(const Freedoms<Dim>& position) const {
  return RigidMap<Dim>(pose_at(obstacle_, position)).turned(mass_.centroid - obstacle_.pivot);
}

template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::applied_at(const Vec<Dim>& force, const Vec<Dim>& arm) const {
  return generalised({force, cross(arm, force), {}, {}, {}});
}

/// The fluid's pressure holds the buoyancy of the force and of the scalar, but neither that of the
/// body's own gravity nor that of the scalar's background.
template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::volume_forces(const Freedoms<Dim>& position, double time) const {
  const RigidMap<Dim> map(pose_at(obstacle_, position));
  Freedoms<Dim> sum =
      applied_at((mass_.mass - mass_.volume) * motion_.gravity, arm_of_centroid(position));
  if (!problem_.force && !problem_.scalar) return sum;
  const double displaced = obstacle_.body.fluid_inside ? -mass_.volume : mass_.volume;
  for (const Vec<Dim>& point : mass_.quadrature) {
    const Vec<Dim> x = map.to_world(point);
    Vec<Dim> in_domain = x;
    for (int a = 0; a < Dim; ++a) {
      if (!problem_.frame || !problem_.frame->axes[a])
        in_domain[a] = into_period(problem_.grid[a], x[a]);
    }
    Vec<Dim> force = mass_.mass * problem_.force(in_domain, time);
    if (const auto& scalar = problem_.scalar)
      force -= displaced * dot(scalar->background_gradient, x) * scalar->gravity;
    sum += applied_at(force / (2 * Dim), x - map.centre());
  }
  return sum;
}

template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::own_momentum(const Kinematics<Dim>& start,
                                              const Kinematics<Dim>& end, double time,
                                              double dt) const {
  const Freedoms<Dim> middle = (start.position + end.position) / 2;
  const Freedoms<Dim> gain = end.velocity - start.velocity;
  const auto swing = [&](const Kinematics<Dim>& state) {
    return spun(-state.velocity[Dim] * motion_.axis, arm_of_centroid(state.position));
  };
  Freedoms<Dim> left = applied_at(mass_.mass * translation_of<Dim>(gain), arm_of_centroid(middle)) -
                       dt * volume_forces(middle, time + dt / 2);
  const Vec<Dim> swung = mass_.mass * (swing(end) - swing(start));
  for (int a = 0; a < Dim; ++a) left[a] += swung[a];
  left[Dim] += mass_.inertia * gain[Dim];
  for (int k = 0; k <= Dim; ++k) {
    left[k] += dt * motion_.stiffness[k] * middle[k] +
               motion_.damping[k] * (end.position[k] - start.position[k]);
  }
  return left;
}

// The fluid adds at least some inertia; a tenth of the displaced one stands for it.
template <int Dim>
double BodyDynamics<Dim>::natural_frequency() const {
  const double pendulum = weight_ * norm(mass_.centroid - obstacle_.pivot);
  double square = 0;
  for (int k = 0; k <= Dim && mass_.volume > 0; ++k) {
    if (!is_free(k)) continue;
    square = std::max(square, k < Dim ? motion_.stiffness[k] / (mass_.mass + mass_.volume / 10)
                                      : (motion_.stiffness[k] + pendulum) /
                                            (mass_.inertia + mass_.fluid_inertia / 10));
  }
  return std::sqrt(square);
}

template <int Dim>
double BodyDynamics<Dim>::falling_acceleration() const {
  return weight_ > 0 ? weight_ / (mass_.mass + mass_.volume / 2) : 0;
}

template class BodyDynamics<2>;
template class BodyDynamics<3>;

}  // namespace ghostcell
