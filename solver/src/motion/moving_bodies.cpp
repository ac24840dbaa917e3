#include "solver/src/motion/moving_bodies.hpp"

#include "solver/src/step/start.hpp"

namespace ghostcell {

template <int Dim>
MovingBodies<Dim>::MovingBodies(Stepper<Dim>& stepper) : stepper_(stepper) {
  const Problem<Dim>& problem = stepper.problem;
  for (int body = 0; body < problem.obstacles.size(); ++body) {
    displaces_.push_back(displaces_fluid(problem, stepper.walls->walls, body));
    displace_fluid_ = displace_fluid_ || displaces_.back();
    if (!problem.obstacles[body].motion) continue;
    movers_.push_back({body, {problem, body}});
    for (int k = 0; k <= Dim; ++k) {
      if (movers_.back().dynamics.is_free(k))
        free_.push_back({static_cast<int>(movers_.size()) - 1, k});
    }
  }
  coupling_ = Coupling(static_cast<int>(free_.size()));
  per_freedom_.resize(free_.size());
}

template <int Dim>
void MovingBodies<Dim>::start(Flow<Dim>& flow) {
  bool elsewhere = false;
  for (Mover& mover : movers_) {
    mover.end = mover.dynamics.at_start();
    elsewhere = elsewhere || (dt_ > 0 && mover.track.laid != mover.end.position);
    mover.track = {mover.end, mover.end.position};
  }
  coupling_.reset();
  loads_.clear();
  time_ = dt_ = 0;
  place(flow, 0);
  if (!elsewhere || !displace_fluid_) return;
  stepper_.replace_walls(
      flow, build_walls(stepper_.problem.grid, laid_bodies(flow), stepper_.problem.method), 0);
}

template <int Dim>
void MovingBodies<Dim>::place(Flow<Dim>& flow, double elapsed) {
  flow.wall_motions.resize(displaces_.size());
  for (const Mover& mover : movers_) {
    const Obstacle<Dim>& obstacle = stepper_.problem.obstacles[mover.body];
    const Kinematics<Dim>& start = mover.track.state;
    const Kinematics<Dim> now =
        mover.dynamics.within_step(start, mover.end.velocity, time_, elapsed, dt_);
    const Freedoms<Dim> rate =
        dt_ > 0 ? (mover.end.velocity - start.velocity) / dt_ : Freedoms<Dim>{};
    const Pose<Dim> pose = pose_at(obstacle, now.position);
    flow.wall_motions[mover.body] = {true,
                                     displaces_[mover.body],
                                     RigidMap<Dim>(pose_at(obstacle, mover.track.laid)),
                                     RigidMap<Dim>(pose),
                                     translation_of<Dim>(now.velocity),
                                     -now.velocity[Dim] * pose.axis,
                                     translation_of<Dim>(rate),
                                     -rate[Dim] * pose.axis};
  }
}

template <int Dim>
std::vector<Body<Dim>> MovingBodies<Dim>::laid_bodies(const Flow<Dim>& flow) const {
  std::vector<Body<Dim>> bodies = stepper_.walls->walls.bodies;
  for (const Mover& mover : movers_) {
    if (!flow.wall_motions[mover.body].displaces) continue;
    const Obstacle<Dim>& obstacle = stepper_.problem.obstacles[mover.body];
    bodies[mover.body].shape =
        moved_shape(obstacle.body.shape, pose_at(obstacle, mover.track.laid));
  }
  return bodies;
}

template <int Dim>
void MovingBodies<Dim>::try_velocities(std::span<const double> changes) {
  for (std::size_t k = 0; k < free_.size(); ++k) {
    Mover& mover = movers_[free_[k].mover];
    const int freedom = free_[k].freedom;
    mover.end.velocity[freedom] =
        mover.track.state.velocity[freedom] + changes[k] / mover.dynamics.reach(freedom);
  }
  for (Mover& mover : movers_) {
    mover.end = mover.dynamics.within_step(mover.track.state, mover.end.velocity, time_, dt_, dt_);
  }
}

template <int Dim>
std::span<const double> MovingBodies<Dim>::unexplained_momenta() {
  for (std::size_t k = 0; k < free_.size(); ++k) {
    const Mover& mover = movers_[free_[k].mover];
    const Freedoms<Dim> left = mover.dynamics.unexplained_momentum(
        mover.track.state, mover.end, mover.dynamics.generalised(mean_loads()[mover.body]), dt_);
    per_freedom_[k] = left[free_[k].freedom] / mover.dynamics.reach(free_[k].freedom);
  }
  return per_freedom_;
}

template <int Dim>
void MovingBodies<Dim>::copy_fields(Flow<Dim>& flow, bool restore) {
  std::size_t next = 0;
  const auto copy = [&](Field& field) {
    if (next == fields_before_.size()) fields_before_.emplace_back(field.size());
    Field& kept = fields_before_[next++];
    std::copy_n((restore ? kept : field).data(), field.size(), (restore ? field : kept).data());
  };
  keep_rates(flow);
  for (Transported<Dim>& one : flow.transported) {
    copy(one.value);
    copy(one.tendency);
  }
  for (Field& faces : flow.face_velocity) copy(faces);
  copy(flow.pressure);
}

template <int Dim>
void MovingBodies<Dim>::advance(Flow<Dim>& flow, double time, double dt) {
  Stopwatch watch;
  const std::optional<double> scalar_mean = walls_.sealed_mean(flow);
  loads_.begin_step(flow);
  time_ = time;
  dt_ = dt;
  for (std::size_t k = 0; k < free_.size(); ++k) {
    const BodyDynamics<Dim>& dynamics = movers_[free_[k].mover].dynamics;
    per_freedom_[k] =
        dynamics.own_response(free_[k].freedom, dt) / std::pow(dynamics.reach(free_[k].freedom), 2);
  }
  const Problem<Dim>& problem = stepper_.problem;
  const double faint_acceleration =
      0.01 * std::pow(problem.reference_velocity, 2) / problem.reference_length;
  try_velocities(coupling_.begin_step(per_freedom_, dt, faint_acceleration * dt));
  for (Mover& mover : movers_) {
    if (!displaces_[mover.body]) continue;
    mover.track.laid =
        mover.dynamics.within_step(mover.track.state, mover.end.velocity, time, dt / 2, dt)
            .position;
  }
  place(flow, 0);
  if (displace_fluid_) {
    walls_.lay(flow, laid_bodies(flow), time, scalar_mean);
  } else {
    walls_.settle(flow, time);
  }
  if (!free_.empty()) copy_fields(flow, false);
  stepper_.seconds.moving_walls += watch.lap();

  const FlowRates rates = stepper_.rates;
  const double pressure_lag = flow.pressure_lag;
  while (true) {
    stepper_.advance(flow, time, dt, this);
    if (coupling_.accept(unexplained_momenta())) break;
    try_velocities(coupling_.trial());
    copy_fields(flow, true);
    stepper_.rates = rates;
    flow.pressure_lag = pressure_lag;
    place(flow, 0);
    walls_.settle(flow, time);
  }
  for (Mover& mover : movers_) {
    const Freedoms<Dim> way = mover.end.position - mover.track.state.position;
    mover.track.power = dot(mover.dynamics.generalised(mean_loads()[mover.body]), way) / dt;
    mover.track.state = mover.end;
  }
}

template <int Dim>
void MovingBodies<Dim>::after_explicit_terms(Flow<Dim>& flow, const Stage& stage) {
  loads_.begin_stage(flow, stage);
  if (displace_fluid_) walls_.begin_stage(flow, stage);
  place(flow, stage.last ? dt_ : stage.end - time_);
}

template <int Dim>
void MovingBodies<Dim>::after_stage(Flow<Dim>& flow, const Stage& stage) {
  loads_.end_stage(flow, stage);
}

template <int Dim>
double MovingBodies<Dim>::limiting_rate(const Flow<Dim>& flow, double time,
                                        double last_step) const {
  constexpr double per_crossing = 3.4;  // half a cell in a step, at Courant 1.7
  constexpr double per_frequency = 8;   // 30 steps to a period
  const Problem<Dim>& problem = stepper_.problem;
  const double ahead =
      last_step > 0 ? last_step : 1e-3 * problem.reference_length / problem.reference_velocity;
  double rate = 0;
  for (const Mover& mover : movers_) {
    const BodyDynamics<Dim>& dynamics = mover.dynamics;
    rate = std::max(rate, per_frequency * dynamics.natural_frequency());
    if (!displaces_[mover.body]) continue;
    const Kinematics<Dim>& now = mover.track.state;
    const Freedoms<Dim> soon = dynamics.within_step(now, now.velocity, time, ahead, ahead).velocity;
    double acceleration = dynamics.falling_acceleration();
    for (int k = 0; k <= Dim; ++k) {
      acceleration += std::abs(soon[k] - now.velocity[k]) / ahead * dynamics.reach(k);
    }
    const Walls<Dim>& walls = stepper_.walls->walls;
    for (const WallFace<Dim>& face : walls.faces) {
      if (face.body != mover.body) continue;
      Vec<Dim> per_width = face.normal;
      for (int a = 0; a < Dim; ++a) per_width[a] /= walls.grid[a].width(face.cell[a]);
      const Vec<Dim> velocity =
          flow.wall_motions[face.body].velocity_at(walls.on_body(face.point, face.body));
      const double crossings = std::abs(dot(velocity, face.normal)) * norm(per_width);
      rate = std::max(
          rate, per_crossing * std::hypot(crossings, std::sqrt(acceleration * norm(per_width))));
    }
  }
  return rate;
}

template <int Dim>
BodyState<Dim> MovingBodies<Dim>::state_of(int body) const {
  const Obstacle<Dim>& obstacle = stepper_.problem.obstacles[body];
  const auto mover = std::ranges::find(movers_, body, &Mover::body);
  const Track track = mover == movers_.end() ? Track{} : mover->track;
  return {pose_at(obstacle, track.state.position), translation_of<Dim>(track.state.velocity),
          track.state.velocity[Dim] / radians_per_degree, track.power,
          pose_at(obstacle, displaces_[body] ? track.laid : track.state.position)};
}

template <int Dim>
std::span<double> MovingBodies<Dim>::saved() {
  saved_.assign(coupling_.state().begin(), coupling_.state().end());
  for (const Mover& mover : movers_) {
    const Track& track = mover.track;
    for (const Freedoms<Dim>& part : {track.state.position, track.state.velocity, track.laid}) {
      saved_.insert(saved_.end(), part.begin(), part.end());
    }
    saved_.push_back(track.power);
  }
  return saved_;
}

/// The ghosts are not filled again: the next step starts its fresh cells from the saved ones.
template <int Dim>
void MovingBodies<Dim>::resume(Flow<Dim>& flow, double time) {
  const double* next = saved_.data();
  for (double& number : coupling_.state()) number = *next++;
  for (Mover& mover : movers_) {
    Track& track = mover.track;
    for (Freedoms<Dim>* part : {&track.state.position, &track.state.velocity, &track.laid}) {
      for (double& number : *part) number = *next++;
    }
    track.power = *next++;
    mover.end = track.state;
  }
  time_ = time;
  dt_ = 1;  // the bodies have moved; with no change of velocity, its value does not matter
  loads_.clear();
  place(flow, 0);
  const Problem<Dim>& problem = stepper_.problem;
  if (displace_fluid_) {
    stepper_.replace_walls(flow, build_walls(problem.grid, laid_bodies(flow), problem.method),
                           time);
  }
  restore_halos(flow, stepper_, time);
}

template class MovingBodies<2>;
template class MovingBodies<3>;

}  // namespace ghostcell
