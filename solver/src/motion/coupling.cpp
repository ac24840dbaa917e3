#include "solver/src/motion/coupling.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {
namespace {

double largest_size(std::span<const double> values) {
  double most = 0;
  for (const double value : values) most = std::max(most, std::abs(value));
  return most;
}

}  // namespace

Coupling::Coupling(int freedoms)
    : size_(freedoms),
      state_(1 + (2 + freedoms) * freedoms),
      own_(freedoms),
      trial_(own_),
      residual_(own_),
      last_trial_(own_),
      last_residual_(own_),
      correction_(own_) {}

void Coupling::reset() { std::ranges::fill(state_, 0); }

void Coupling::solve(std::span<const double> momentum, std::span<double> change) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Map(&fluid_part(0, 0), size_, size_);
  matrix.diagonal() += Eigen::VectorXd::Map(own_.data(), size_);
  Eigen::VectorXd::Map(change.data(), size_) =
      matrix.partialPivLu().solve(Eigen::VectorXd::Map(momentum.data(), size_));
}

std::span<const double> Coupling::begin_step(std::span<const double> own, double dt,
                                             double least_change) {
  std::ranges::copy(own, own_.begin());
  dt_ = dt;
  least_change_ = least_change;
  trials_ = measured_ = 0;
  std::ranges::fill(correction_, 0);
  if (state_[0] != 0 && size_ > 0) solve(owed(), correction_);
  for (int k = 0; k < size_; ++k) trial_[k] = dt * accelerations()[k] - correction_[k];
  return trial_;
}

/// By one trial for each degree of freedom, and the first as their base. Returns whether it is
/// done.
bool Coupling::measure_fluid_part() {
  if (measured_ == 0) {
    last_trial_ = trial_;
    last_residual_ = residual_;
  } else {
    const int column = measured_ - 1;
    for (int row = 0; row < size_; ++row) {
      fluid_part(row, column) =
          (residual_[row] - last_residual_[row]) / (trial_[column] - last_trial_[column]);
    }
    fluid_part(column, column) -= own_[column];
  }
  trial_ = last_trial_;
  if (measured_ < size_) {
    trial_[measured_++] += least_change_;
    return false;
  }
  residual_ = last_residual_;
  state_[0] = 1;
  return true;
}

void Coupling::update_fluid_part() {
  double square = 0;
  for (int k = 0; k < size_; ++k) square += std::pow(trial_[k] - last_trial_[k], 2);
  for (int row = 0; row < size_; ++row) {
    double miss =
        residual_[row] - last_residual_[row] - own_[row] * (trial_[row] - last_trial_[row]);
    for (int k = 0; k < size_; ++k) miss -= fluid_part(row, k) * (trial_[k] - last_trial_[k]);
    for (int k = 0; k < size_; ++k)
      fluid_part(row, k) += miss * (trial_[k] - last_trial_[k]) / square;
  }
}

/// A body that outweighs the fluid's part stays stable on its debts alone, so it need not be exact.
double Coupling::tolerance() {
  for (int k = 0; k < size_; ++k) {
    if (fluid_part(k, k) > own_[k]) return 1e-3;
  }
  return 0.3;
}

bool Coupling::accept(std::span<const double> unexplained) {
  constexpr int most_trials = 30;
  if (size_ == 0) return true;
  for (int k = 0; k < size_; ++k) residual_[k] = unexplained[k] + owed()[k];
  const bool measuring = state_[0] == 0;
  if (measuring && !measure_fluid_part()) return false;
  if (trials_++ > 0) update_fluid_part();
  solve(residual_, correction_);
  const double allowed = tolerance() * std::max(largest_size(trial_), least_change_);
  // A flow that has diverged is left to its own check.
  if (!measuring && !(largest_size(correction_) > allowed)) {
    for (int k = 0; k < size_; ++k) owed()[k] = residual_[k];
    solve(unexplained, correction_);
    for (int k = 0; k < size_; ++k) accelerations()[k] = (trial_[k] - correction_[k]) / dt_;
    return true;
  }
  if (trials_ == most_trials) {
    throw SolveFailed("the free bodies' motion did not converge; take a shorter step");
  }
  last_trial_ = trial_;
  last_residual_ = residual_;
  for (int k = 0; k < size_; ++k) trial_[k] -= correction_[k];
  if (largest_size(correction_) <= 1e-6 * least_change_) trials_ = 0;  // nothing to learn from it
  return false;
}

}  // namespace ghostcell
