#include "solver/src/motion/moving_bodies.hpp"

#include "solver/src/step/start.hpp"

namespace ghostcell {

template <int Dim>
MovingBodies<Dim>::MovingBodies(const Problem<Dim>& problem, MovingFrame<Dim>& frame,
                                Stepper<Dim>& stepper)
    : problem_(problem),
      frame_(frame),
      stepper_(stepper),
      mover_of_(problem.obstacles.size(), -1),
      displaces_(displacing_bodies(problem, stepper.walls->walls)) {
  displace_fluid_ = std::ranges::count(displaces_, true) > 0;
  std::vector<int> freedoms;
  for (int body = 0; body < problem.obstacles.size(); ++body) {
    if (!problem.obstacles[body].motion && !problem.frame) continue;
    const int mover = mover_of_[body] = static_cast<int>(movers_.size());
    movers_.push_back({body, mover_of_[whole_of(problem, body)], {problem, body}});
    freedoms.push_back(0);
    for (int k = 0; k <= Dim && movers_.back().whole == mover; ++k) {
      if (!movers_.back().dynamics.is_free(k)) continue;
      free_.push_back({mover, k});
      ++freedoms.back();
    }
  }
  coupling_ = Coupling(freedoms);
}

template <int Dim>
void MovingBodies<Dim>::start(Flow<Dim>& flow) {
  const bool has_moved = dt_ > 0;
  time_ = dt_ = 0;
  for (Mover& mover : movers_) {
    mover.end = mover.dynamics.at_start();
    mover.track = {mover.end, {}};
  }
  move_frame();
  for (Mover& mover : movers_) mover.track.laid = on_grid(mover, mover.end, 0).position;
  coupling_.reset();
  place(flow, 0);
  if (has_moved && displace_fluid_)
    stepper_.replace_walls(flow, build_walls(problem_.grid, laid_bodies(flow), problem_.method), 0);
  loads_.clear();
}

template <int Dim>
void MovingBodies<Dim>::move_frame() {
  if (!problem_.frame) return;
  const Mover& followed = movers_[mover_of_[problem_.frame->body]];
  const auto state_of_frame = [&](const Kinematics<Dim>& state) {
    return FrameState<Dim>{along_frame(*problem_.frame, state.position),
                           along_frame(*problem_.frame, state.velocity)};
  };
  frame_ = {time_, dt_, state_of_frame(followed.track.state), state_of_frame(followed.end)};
}

template <int Dim>
Kinematics<Dim> MovingBodies<Dim>::within_step(const Mover& mover, double elapsed) const {
  return mover.dynamics.within_step(mover.track.state, movers_[mover.whole].end.velocity, time_,
                                    elapsed, dt_);
}

template <int Dim>
Kinematics<Dim> MovingBodies<Dim>::on_grid(const Mover& mover, const Kinematics<Dim>& state,
                                           double elapsed) const {
  // Within a step a given path is not quite the frame's, but its body must not stir on the grid.
  const FrameState<Dim> frame = is_followed(problem_, mover.body)
                                    ? FrameState<Dim>{along_frame(*problem_.frame, state.position),
                                                      along_frame(*problem_.frame, state.velocity)}
                                    : frame_.at(time_ + elapsed);
  return {less_translation(state.position, frame.displacement),
          less_translation(state.velocity, frame.velocity)};
}

template <int Dim>
void MovingBodies<Dim>::place(Flow<Dim>& flow, double elapsed) {
  flow.wall_motions.resize(displaces_.size());
  flow.frame_acceleration = frame_.acceleration();
  for (const Mover& mover : movers_) {
    const Obstacle<Dim>& obstacle = problem_.obstacles[mover.body];
    const Kinematics<Dim> now = on_grid(mover, within_step(mover, elapsed), elapsed);
    const Freedoms<Dim> rate =
        dt_ > 0 ? (mover.end.velocity - mover.track.state.velocity) / dt_ : Freedoms<Dim>{};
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
    const Obstacle<Dim>& obstacle = problem_.obstacles[mover.body];
    bodies[mover.body].shape =
        moved_shape(obstacle.body.shape, pose_at(obstacle, mover.track.laid));
  }
  return bodies;
}

template <int Dim>
void MovingBodies<Dim>::try_velocities(const Coupling::Vector& changes) {
  for (int k = 0; k < free_.size(); ++k) {
    Mover& mover = movers_[free_[k].mover];
    const int freedom = free_[k].freedom;
    mover.end.velocity[freedom] =
        mover.track.state.velocity[freedom] + changes[k] / mover.dynamics.reach(freedom);
  }
  for (Mover& mover : movers_) mover.end = within_step(mover, dt_);
  move_frame();
}

/// `momentum(mover)` gives it along all of a mover's degrees of freedom.
template <int Dim>
template <class Momentum>
Coupling::Vector MovingBodies<Dim>::per_free_degree(const Momentum& momentum) const {
  Coupling::Vector scaled(free_.size());
  Freedoms<Dim> of_mover;
  for (int k = 0; k < free_.size(); ++k) {
    const auto [mover, freedom] = free_[k];
    if (k == 0 || mover != free_[k - 1].mover) of_mover = momentum(mover);
    scaled[k] = of_mover[freedom] / movers_[mover].dynamics.reach(freedom);
  }
  return scaled;
}

template <int Dim>
Coupling::Vector MovingBodies<Dim>::own_momenta(const Coupling::Vector& changes) {
  try_velocities(changes);
  return per_free_degree([&](int number) {
    const Mover& mover = movers_[number];
    return mover.dynamics.own_momentum(mover.track.state, mover.end, time_, dt_);
  });
}

template <int Dim>
Coupling::Vector MovingBodies<Dim>::fluid_impulses() const {
  return per_free_degree([&](int whole) {
    Freedoms<Dim> force;
    for (int part = whole; part < movers_.size() && movers_[part].whole == whole; ++part)
      force += movers_[part].dynamics.generalised(mean_loads()[movers_[part].body]);
    return dt_ * force;
  });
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
  if (displace_fluid_) audit_.begin_step(flow);
  loads_.begin_step(flow, audit_.scalar_level());
  time_ = time;
  dt_ = dt;
  const double faint_acceleration =
      0.01 * std::pow(problem_.reference_velocity, 2) / problem_.reference_length;
  coupling_.begin_step([this](const Coupling::Vector& changes) { return own_momenta(changes); }, dt,
                       faint_acceleration * dt);
  try_velocities(coupling_.trial());
  for (Mover& mover : movers_) {
    if (displaces_[mover.body])
      mover.track.laid = on_grid(mover, within_step(mover, dt / 2), dt / 2).position;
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
    if (coupling_.accept(fluid_impulses())) break;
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
  if (displace_fluid_) audit_.end_stage(flow, stage);
}

template <int Dim>
double MovingBodies<Dim>::limiting_rate(const Flow<Dim>& flow, double time,
                                        double last_step) const {
  constexpr double per_crossing = 3.4;  // half a cell in a step, at Courant 1.7
  constexpr double per_frequency = 8;   // 30 steps to a period
  const double ahead =
      last_step > 0 ? last_step : 1e-3 * problem_.reference_length / problem_.reference_velocity;
  // The diffusion step predicts the ghosts from the step before. A sudden start has none, and what
  // the walls then miss must not be lost from a free body's momentum.
  constexpr double per_first_diffusion = 6;
  const double width = stepper_.box.domain.smallest_width;
  double rate = last_step == 0 && !free_.empty()
                    ? per_first_diffusion * problem_.viscosity / (width * width)
                    : 0;
  std::vector<double> accelerations;
  for (const Mover& mover : movers_) {
    const BodyDynamics<Dim>& dynamics = mover.dynamics;
    rate = std::max(rate, per_frequency * dynamics.natural_frequency());
    const Kinematics<Dim>& now = mover.track.state;
    const Freedoms<Dim> soon = dynamics.within_step(now, now.velocity, time, ahead, ahead).velocity;
    double& acceleration =
        accelerations.emplace_back(movers_[mover.whole].dynamics.falling_acceleration());
    for (int k = 0; k <= Dim; ++k) {
      acceleration += std::abs(soon[k] - now.velocity[k]) / ahead * dynamics.reach(k);
    }
  }
  // The frame's acceleration is a force on the fluid, and that of all other walls on the grid.
  const double of_frame = problem_.frame ? accelerations[mover_of_[problem_.frame->body]] : 0;
  rate = std::max(rate, std::sqrt(of_frame / width));
  const Walls<Dim>& walls = stepper_.walls->walls;
  for (const WallFace<Dim>& face : walls.faces) {
    if (!displaces_[face.body]) continue;
    Vec<Dim> per_width = face.normal;
    for (int a = 0; a < Dim; ++a) per_width[a] /= walls.grid[a].width(face.cell[a]);
    const Vec<Dim> velocity =
        flow.wall_motions[face.body].velocity_at(walls.on_body(face.point, face.body));
    const double crossings = std::abs(dot(velocity, face.normal)) * norm(per_width);
    const double acceleration = std::max(accelerations[mover_of_[face.body]], of_frame);
    rate = std::max(
        rate, per_crossing * std::hypot(crossings, std::sqrt(acceleration * norm(per_width))));
  }
  return rate;
}

template <int Dim>
BodyState<Dim> MovingBodies<Dim>::state_of(int body) const {
  const Obstacle<Dim>& obstacle = problem_.obstacles[body];
  const Track track = mover_of_[body] < 0 ? Track{} : movers_[mover_of_[body]].track;
  const Freedoms<Dim> unlaid = less_translation(track.state.position, frame_.end.displacement);
  return {pose_at(obstacle, track.state.position), translation_of<Dim>(track.state.velocity),
          track.state.velocity[Dim] / radians_per_degree, track.power,
          pose_at(obstacle, displaces_[body] ? track.laid : unlaid)};
}

template <int Dim>
std::span<double> MovingBodies<Dim>::saved() {
  saved_.clear();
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
  move_frame();
  place(flow, 0);
  if (displace_fluid_) {
    stepper_.replace_walls(flow, build_walls(problem_.grid, laid_bodies(flow), problem_.method),
                           time);
  }
  restore_halos(flow, stepper_, time);
  loads_.resume(flow);
}

template class MovingBodies<2>;
template class MovingBodies<3>;

}  // namespace ghostcell
