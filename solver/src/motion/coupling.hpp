// Finds the free velocities at the end of a step for which the equations of motion hold.
//
// The fluid's impulse is nearly linear in their changes: a force that varies slowly, less the added
// mass times the changes. That model and the bodies' own equations give the first trial step, and
// Broyden's method any further ones. What an accepted trial leaves unexplained is owed to the next
// step, so no momentum is lost.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

namespace ghostcell {

/// All vectors hold one number for each free degree of freedom, scaled to the wall's own motion.
class Coupling {
 public:
  using Vector = Eigen::VectorXd;
  /// The momentum that the bodies gain by these changes of velocity, less all impulses but the
  /// fluid's.
  using OwnMomentum = std::function<Vector(const Vector& changes)>;

  /// From the number of free degrees of each body.
  explicit Coupling(const std::vector<int>& freedoms = {});

  void begin_step(OwnMomentum own, double dt, double least_change);
  /// The changes of the velocities over the step.
  const Vector& trial() const { return trial_; }
  /// Takes the fluid's impulse in that trial. Returns whether it stands; else trial() is the next.
  /// Throws SolveFailed if there have been too many.
  bool accept(const Vector& impulse);

  /// All that lasts from step to step. With zeros, the added mass is measured anew.
  std::span<double> state() { return state_; }
  void reset();

 private:
  /// A few bodies whose added masses are kept as one matrix. What bodies of different blocks do to
  /// each other is left to the trials, so the cost grows only with the number of bodies.
  struct Block {
    int first = 0;
    int size = 0;
    std::size_t stored_at = 0;
    Eigen::MatrixXd own{};      ///< the Jacobian of OwnMomentum
    Eigen::MatrixXd inverse{};  ///< of that plus the added mass
  };
  /// What was learnt between two trials of this step.
  struct Secant {
    Vector change;
    Vector impulse;
    Vector update;  ///< Broyden's: the inverse Jacobian gains the factor 1 + update change^T
  };

  double& is_measured() { return state_[0]; }
  auto slow_force() { return Vector::Map(state_.data() + 1, size_); }
  auto owed() { return Vector::Map(state_.data() + 1 + size_, size_); }
  auto added_mass(const Block& block) {
    return Eigen::MatrixXd::Map(&state_[block.stored_at], block.size, block.size);
  }

  Vector nudged(Vector changes, int column) const;
  Vector added_momentum(const Vector& changes);
  Vector newton_step(const Vector& residual) const;
  void predict();
  void measure_added_mass(const Vector& impulse);
  void update_added_mass(const Secant& secant);
  double tolerance();

  int size_ = 0;
  int columns_ = 0;  ///< of the largest block
  std::vector<Block> blocks_;
  std::vector<double> state_;
  OwnMomentum own_;
  Vector trial_;
  Vector last_trial_;
  Vector last_impulse_;
  Vector last_residual_;
  std::vector<Secant> secants_;
  double dt_ = 0;
  double least_change_ = 0;
  int trials_ = 0;
};

}  // namespace ghostcell
