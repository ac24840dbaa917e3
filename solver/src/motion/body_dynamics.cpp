#include "solver/src/motion/body_dynamics.hpp"

#include <algorithm>

namespace ghostcell {

template <int Dim>
BodyDynamics<Dim>::BodyDynamics(const Problem<Dim>& problem, int body)
    : obstacle_(problem.obstacles[body]),
      motion_(obstacle_.motion.value()),
      passage_(problem.reference_length / problem.reference_velocity),
      centroid_(obstacle_.pivot) {
  const Bounds<Dim> bounds = obstacle_.body.shape->bounds();
  Bounds<Dim> domain;
  for (int a = 0; a < Dim; ++a) {
    domain.low[a] = problem.grid[a].low();
    domain.high[a] = problem.grid[a].high();
    const double far = std::max(bounds.high[a] - centroid_[a], centroid_[a] - bounds.low[a]);
    if (std::isfinite(far)) radius_ = std::max(radius_, far);
  }
  if (std::ranges::count(motion_.free, true) == 0) return;
  const ShapeMoments<Dim> shape = shape_moments(*obstacle_.body.shape, domain, motion_.axis);
  const Vec<Dim> lever = spun(motion_.axis, shape.centroid - obstacle_.pivot);
  // The subdivision's round-off must not unbalance a symmetric body.
  if (norm(shape.centroid - centroid_) > 1e-9 * radius_) centroid_ = shape.centroid;
  fluid_inertia_ = shape.inertia + shape.volume * dot(lever, lever);
  mass_ = motion_.density ? *motion_.density * shape.volume : motion_.mass;
  inertia_ = motion_.inertia.value_or(mass_ / shape.volume * fluid_inertia_);
  volume_ = shape.volume;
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
  return {given_position(motion_, 0), given_velocity(0, 1e-5 * passage_)};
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
  return RigidMap<Dim>(pose_at(obstacle_, position)).turned(centroid_ - obstacle_.pivot);
}

template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::forces_at_centroid(const Vec<Dim>& force,
                                                    const Vec<Dim>& arm) const {
  return generalised({force, cross(arm, force), {}, {}, {}});
}

template <int Dim>
Freedoms<Dim> BodyDynamics<Dim>::unexplained_momentum(const Kinematics<Dim>& start,
                                                      const Kinematics<Dim>& end,
                                                      const Freedoms<Dim>& force, double dt) const {
  const Freedoms<Dim> middle = (start.position + end.position) / 2;
  const Freedoms<Dim> gain = end.velocity - start.velocity;
  const auto swing = [&](const Kinematics<Dim>& state) {
    return spun(-state.velocity[Dim] * motion_.axis, arm_of_centroid(state.position));
  };
  const Vec<Dim> weight = (mass_ - volume_) * motion_.gravity;
  Freedoms<Dim> left =
      forces_at_centroid(mass_ * translation_of<Dim>(gain) - dt * weight, arm_of_centroid(middle));
  const Vec<Dim> swung = mass_ * (swing(end) - swing(start));
  for (int a = 0; a < Dim; ++a) left[a] += swung[a];
  left[Dim] += inertia_ * gain[Dim];
  for (int k = 0; k <= Dim; ++k) {
    left[k] += dt * (motion_.stiffness[k] * middle[k] - force[k]) +
               motion_.damping[k] * (end.position[k] - start.position[k]);
  }
  return left;
}

template <int Dim>
double BodyDynamics<Dim>::own_response(int freedom, double dt) const {
  return (freedom < Dim ? mass_ : inertia_) +
         dt / 2 * (motion_.damping[freedom] + dt / 2 * motion_.stiffness[freedom]);
}

// The fluid adds at least some inertia; a tenth of the displaced one stands for it.
template <int Dim>
double BodyDynamics<Dim>::natural_frequency() const {
  double square = 0;
  for (int k = 0; k <= Dim; ++k) {
    if (!is_free(k)) continue;
    const double pendulum =
        std::abs(mass_ - volume_) * norm(motion_.gravity) * norm(centroid_ - obstacle_.pivot);
    square = std::max(
        square, k < Dim ? motion_.stiffness[k] / (mass_ + volume_ / 10)
                        : (motion_.stiffness[k] + pendulum) / (inertia_ + fluid_inertia_ / 10));
  }
  return std::sqrt(square);
}

template <int Dim>
double BodyDynamics<Dim>::falling_acceleration() const {
  if (volume_ == 0) return 0;
  return std::abs(mass_ - volume_) * norm(motion_.gravity) / (mass_ + volume_ / 2);
}

template class BodyDynamics<2>;
template class BodyDynamics<3>;

}  // namespace ghostcell
