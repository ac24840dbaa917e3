#include "solver/src/motion/coupling.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

Coupling::Coupling(const std::vector<int>& freedoms) {
  constexpr int most_in_block = 8;  // two bodies that are wholly free in 3D
  for (const int count : freedoms) {
    if (count == 0) continue;
    if (blocks_.empty() || blocks_.back().size + count > most_in_block) blocks_.push_back({size_});
    blocks_.back().size += count;
    size_ += count;
  }
  state_.resize(1 + 2 * size_);
  for (Block& block : blocks_) {
    block.stored_at = state_.size();
    state_.resize(state_.size() + static_cast<std::size_t>(block.size * block.size));
    block.own.resize(block.size, block.size);
    columns_ = std::max(columns_, block.size);
  }
}

void Coupling::reset() { std::ranges::fill(state_, 0); }

/// One nudge serves that column of every block.
Coupling::Vector Coupling::nudged(Vector changes, int column) const {
  for (const Block& block : blocks_) {
    if (column < block.size) changes[block.first + column] += least_change_;
  }
  return changes;
}

Coupling::Vector Coupling::added_momentum(const Vector& changes) {
  Vector momentum(size_);
  for (const Block& block : blocks_) {
    momentum.segment(block.first, block.size) =
        added_mass(block).lazyProduct(changes.segment(block.first, block.size));
  }
  return momentum;
}

Coupling::Vector Coupling::newton_step(const Vector& residual) const {
  Vector step(size_);
  for (const Block& block : blocks_) {
    step.segment(block.first, block.size) =
        block.inverse.lazyProduct(residual.segment(block.first, block.size));
  }
  for (const Secant& secant : secants_) step += secant.change.dot(step) * secant.update;
  return step;
}

void Coupling::begin_step(OwnMomentum own, double dt, double least_change) {
  own_ = std::move(own);
  dt_ = dt;
  least_change_ = least_change;
  trials_ = 0;
  secants_.clear();
  trial_ = Vector::Zero(size_);
  if (is_measured() != 0) predict();
}

/// Solves the bodies' equations with the model of the fluid. So springs and weights are exact
/// whatever the tolerance, and cannot feed energy in through the debt.
void Coupling::predict() {
  constexpr int iterations = 3;  // only a body that turns makes them nonlinear
  trial_.setZero();
  const Vector unchanged = own_(trial_);
  for (int column = 0; column < columns_; ++column) {
    const Vector slope = (own_(nudged(trial_, column)) - unchanged) / least_change_;
    for (Block& block : blocks_) {
      if (column < block.size) block.own.col(column) = slope.segment(block.first, block.size);
    }
  }
  for (Block& block : blocks_) block.inverse = (block.own + added_mass(block)).inverse();
  for (int k = 0; k < iterations; ++k)
    trial_ -= newton_step(own_(trial_) + added_momentum(trial_) - dt_ * slow_force() + owed());
}

/// By a trial in which nothing changes, and then one for each column.
void Coupling::measure_added_mass(const Vector& impulse) {
  if (trials_ == 0) last_impulse_ = impulse;
  for (const Block& block : blocks_) {
    if (trials_ == 0 || trials_ > block.size) continue;
    added_mass(block).col(trials_ - 1) =
        (last_impulse_ - impulse).segment(block.first, block.size) / least_change_;
  }
  if (trials_ < columns_) {
    trial_ = nudged(Vector::Zero(size_), trials_++);
    return;
  }
  is_measured() = 1;
  slow_force() = last_impulse_ / dt_;
  trials_ = 0;
  predict();
}

void Coupling::update_added_mass(const Secant& secant) {
  const Vector miss =
      -(secant.impulse + added_momentum(secant.change)) / secant.change.squaredNorm();
  for (const Block& block : blocks_) {
    for (int column = 0; column < block.size; ++column) {
      added_mass(block).col(column) +=
          secant.change[block.first + column] * miss.segment(block.first, block.size);
    }
  }
}

/// A body that outweighs its added mass stays stable on its debts alone, so it need not be exact.
double Coupling::tolerance() {
  for (const Block& block : blocks_) {
    if ((added_mass(block) - block.own).diagonal().maxCoeff() > 0) return 1e-3;
  }
  return 0.3;
}

bool Coupling::accept(const Vector& impulse) {
  constexpr int most_trials = 30;
  if (size_ == 0) return true;
  if (is_measured() == 0) {
    measure_added_mass(impulse);
    return false;
  }
  const Vector residual = own_(trial_) - impulse + owed();
  if (trials_++ > 0) {
    const Vector change = trial_ - last_trial_;
    const Vector expected = newton_step(residual - last_residual_);
    secants_.push_back(
        {change, impulse - last_impulse_, (change - expected) / change.dot(expected)});
  }
  const Vector correction = newton_step(residual);
  const double allowed = tolerance() * std::max(trial_.lpNorm<Eigen::Infinity>(), least_change_);
  // A flow that has diverged is left to its own check.
  if (!correction.allFinite() || correction.lpNorm<Eigen::Infinity>() <= allowed) {
    for (const Secant& secant : secants_) update_added_mass(secant);
    slow_force() = (impulse + added_momentum(trial_)) / dt_;
    owed() = residual;
    return true;
  }
  if (trials_ == most_trials) {
    throw SolveFailed("the free bodies' motion did not converge; take a shorter step");
  }
  last_trial_ = trial_;
  last_impulse_ = impulse;
  last_residual_ = residual;
  trial_ -= correction;
  return false;
}

}  // namespace ghostcell
