#include <algorithm>
#include <cmath>

#include "solver/src/walls/pressure/capacitance.hpp"
#include "solver/src/walls/pressure/not_converged.hpp"

namespace ghostcell {
namespace {

constexpr int gmres_restart = 100;

/// Saad and Schultz's restarted GMRES. Every rank holds the whole of the short vectors, and so
/// takes the same decisions.
class CapacitanceGmres final : public CapacitanceSolver {
 public:
  CapacitanceGmres(int unknowns, WallCoupling& coupling, const PressureOptions& options)
      : size_(unknowns),
        coupling_(coupling),
        options_(options),
        basis_(gmres_restart + 1, unknowns),
        triangle_(gmres_restart, gmres_restart + 1),
        strengths_(whole_packs(unknowns)) {}

  void cancel(std::span<double> values) override {
    std::fill(strengths_.begin(), strengths_.end(), 0);
    std::copy_n(values.data(), size_, basis_[0]);
    const double initial = normalise(size_, basis_[0]);
    if (!std::isfinite(initial)) return;  // the flow has diverged, which its own check reports
    const double target = options_.tolerance * initial;
    double residual = initial;
    for (int done = 0; !(residual <= target);) {
      if (done >= options_.most_iterations) {
        throw not_converged(residual / initial, done, options_.tolerance);
      }
      if (done > 0) residual = restart(values);
      projected_[0] = residual;
      int steps = 0;
      for (; steps < gmres_restart && done < options_.most_iterations && !(residual <= target);
           ++done) {
        residual = extend_basis(steps++);
      }
      update_strengths(steps);
    }
    std::copy_n(strengths_.data(), size_, values.data());
  }

 private:
  std::span<double> vector(int k) { return {basis_[k], static_cast<std::size_t>(size_)}; }

  double restart(std::span<const double> misfit) {
    coupling_.misfit_of_strengths(strengths_, vector(0));
    for (int i = 0; i < size_; ++i) basis_[0][i] += misfit[i];
    return normalise(size_, basis_[0]);
  }

  /// One step of Arnoldi's process, with Givens rotations. Returns the residual.
  double extend_basis(int k) {
    double* column = triangle_[k];
    coupling_.misfit_of_strengths(vector(k), vector(k + 1));
    for (int i = 0; i <= k; ++i) {
      column[i] = dot_product(size_, basis_[i], basis_[k + 1]);
      add_multiple(size_, -column[i], basis_[i], basis_[k + 1]);
    }
    column[k + 1] = normalise(size_, basis_[k + 1]);
    for (int i = 0; i < k; ++i) rotate(i, column);
    const double length = std::hypot(column[k], column[k + 1]);
    cosines_[k] = column[k] / length;
    sines_[k] = column[k + 1] / length;
    rotate(k, column);
    projected_[k + 1] = 0;
    rotate(k, projected_.data());
    return std::abs(projected_[k + 1]);
  }

  void rotate(int k, double* column) const {
    const double upper = column[k];
    column[k] = cosines_[k] * upper + sines_[k] * column[k + 1];
    column[k + 1] = cosines_[k] * column[k + 1] - sines_[k] * upper;
  }

  void update_strengths(int steps) {
    for (int k = steps - 1; k >= 0; --k) {
      const double amount = projected_[k] / triangle_[k][k];
      for (int i = 0; i < k; ++i) projected_[i] -= amount * triangle_[k][i];
      add_multiple(size_, -amount, basis_[k], strengths_.data());
    }
  }

  int size_;
  WallCoupling& coupling_;
  PressureOptions options_;
  DenseMatrix basis_;
  DenseMatrix triangle_;  ///< by columns
  std::vector<double> strengths_;
  std::array<double, gmres_restart + 1> projected_{};
  std::array<double, gmres_restart> cosines_{};
  std::array<double, gmres_restart> sines_{};
};

}  // namespace

std::unique_ptr<CapacitanceSolver> make_capacitance_gmres(int unknowns, WallCoupling& coupling,
                                                          const PressureOptions& options) {
  return std::make_unique<CapacitanceGmres>(unknowns, coupling, options);
}

double capacitance_gmres_bytes(int unknowns) {
  return sizeof(double) * (gmres_restart + 2.0) * unknowns;
}

}  // namespace ghostcell
