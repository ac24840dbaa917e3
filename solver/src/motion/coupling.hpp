// Finds the free velocities at the end of a step for which the equations of motion hold.
//
// The fluid's force is nearly linear in them, so Newton's method needs one or two trial steps. Its
// matrix is the bodies' own part plus the fluid's, which is measured once and kept up by Broyden's
// update. What an accepted trial leaves unexplained is owed to the next step, so none is lost.
#pragma once

#include <span>
#include <vector>

namespace ghostcell {

/// All vectors hold one number for each free degree of freedom, scaled to the wall's own motion.
class Coupling {
 public:
  explicit Coupling(int freedoms);

  /// `own` is the bodies' part of the matrix, which is diagonal. Returns the first trial: the
  /// change of the velocities over the step.
  std::span<const double> begin_step(std::span<const double> own, double dt, double least_change);
  /// Takes the last trial's unexplained momentum. Returns whether it stands; else trial() is next.
  /// Throws SolveFailed if there have been too many.
  bool accept(std::span<const double> unexplained);
  std::span<const double> trial() const { return trial_; }

  /// All that lasts from step to step.
  std::span<double> state() { return state_; }
  void reset();

 private:
  std::span<double> accelerations() { return state().subspan(1, size_); }
  std::span<double> owed() { return state().subspan(1 + size_, size_); }
  double& fluid_part(int row, int column) { return state_[1 + (2 + column) * size_ + row]; }
  bool measure_fluid_part();
  void update_fluid_part();
  void solve(std::span<const double> momentum, std::span<double> change);
  double tolerance();

  int size_;
  std::vector<double> state_;  ///< whether the fluid's part is known, then the three above
  std::vector<double> own_;
  std::vector<double> trial_;
  std::vector<double> residual_;
  std::vector<double> last_trial_;
  std::vector<double> last_residual_;
  std::vector<double> correction_;
  double dt_ = 0;
  double least_change_ = 0;
  int trials_ = 0;
  int measured_ = 0;  ///< trials so far that only measured the fluid's part
};

}  // namespace ghostcell
