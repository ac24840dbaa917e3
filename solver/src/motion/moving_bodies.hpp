// The time step of a flow whose bodies move.
#pragma once

#include "solver/src/motion/body_dynamics.hpp"
#include "solver/src/motion/coupling.hpp"
#include "solver/src/motion/moving_frame.hpp"
#include "solver/src/motion/moving_walls.hpp"
#include "solver/src/step/step_audit.hpp"

namespace ghostcell {

/// Its functions that are not const are collective.
template <int Dim>
class MovingBodies final : StageObserver<Dim> {
 public:
  /// `problem` is in the laboratory's frame. The stepper's is seen from `frame`, which this moves.
  MovingBodies(const Problem<Dim>& problem, MovingFrame<Dim>& frame, Stepper<Dim>& stepper);

  /// Puts the bodies where they are at time 0.
  void start(Flow<Dim>& flow);
  void advance(Flow<Dim>& flow, double time, double dt);
  /// The inverse of the step at Courant number 1 that the bodies' motion allows.
  double limiting_rate(const Flow<Dim>& flow, double time, double last_step) const;

  /// Means over the last step; empty before the first.
  const std::vector<BodyLoad<Dim>>& mean_loads() const { return loads_.means(); }
  /// Of the last step, if walls cross cells.
  Imbalances audit(const Flow<Dim>& flow) {
    return audit_.imbalances(flow, mean_loads(), loads_.swept());
  }
  BodyState<Dim> state_of(int body) const;
  bool displace_fluid() const { return displace_fluid_; }

  /// All that a restart needs of them. Write into these, and then resume().
  std::span<double> saved();
  std::span<double> saved_loads() { return loads_.saved(); }
  std::span<double> coupling_state() { return coupling_.state(); }
  void resume(Flow<Dim>& flow, double time);

 private:
  struct Track {
    Kinematics<Dim> state;  ///< at the start of a step, and once it stands at its end
    Freedoms<Dim> laid;     ///< on the grid
    double power = 0;
  };
  struct Mover {
    int body = 0;
    int whole = 0;  ///< the mover that is its first part
    BodyDynamics<Dim> dynamics;
    Track track{};
    Kinematics<Dim> end{};  ///< of the step on trial
  };
  struct FreeDegree {
    int mover = 0;
    int freedom = 0;
  };

  void after_explicit_terms(Flow<Dim>& flow, const Stage& stage) override;
  void after_stage(Flow<Dim>& flow, const Stage& stage) override;

  void try_velocities(const Coupling::Vector& changes);
  Kinematics<Dim> within_step(const Mover& mover, double elapsed) const;
  Kinematics<Dim> on_grid(const Mover& mover, const Kinematics<Dim>& state, double elapsed) const;
  void place(Flow<Dim>& flow, double elapsed);
  void move_frame();
  std::vector<Body<Dim>> laid_bodies(const Flow<Dim>& flow) const;
  void copy_fields(Flow<Dim>& flow, bool restore);
  template <class Momentum>
  Coupling::Vector per_free_degree(const Momentum& momentum) const;
  Coupling::Vector own_momenta(const Coupling::Vector& changes);
  Coupling::Vector fluid_impulses() const;

  const Problem<Dim>& problem_;
  MovingFrame<Dim>& frame_;
  Stepper<Dim>& stepper_;
  StepAudit<Dim> audit_{stepper_};
  StepLoads<Dim> loads_{stepper_};
  MovingWalls<Dim> walls_{stepper_, loads_};
  std::vector<int> mover_of_;  ///< for each body; -1 if it stays in place on the grid
  std::vector<Mover> movers_;
  std::vector<FreeDegree> free_;
  Coupling coupling_;
  bool displace_fluid_ = false;
  std::vector<bool> displaces_;  ///< for each body
  std::vector<Field> fields_before_;
  std::vector<double> saved_;
  double time_ = 0;  ///< at the start of the step
  double dt_ = 0;
};

}  // namespace ghostcell
