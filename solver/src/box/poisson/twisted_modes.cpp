#include "solver/src/box/poisson/twisted_modes.hpp"

#include <cmath>
#include <limits>

namespace ghostcell {
namespace {

/// The axis as a network, as in mode_chain.cpp, in which each cell leaks -decay times its width.
/// In this form a tiny eigenvalue keeps its digits.
class TwistedSolver {
 public:
  explicit TwistedSolver(const AxisOperator& axis)
      : axis_(axis), leaks_(2, axis.cells()), ratios_(2, axis.cells()) {}

  /// Sets a shape that is nearly a mode of unit length, and returns what `decay` lacks.
  double improve(double decay, double* shape) {
    const int n = axis_.cells();
    eliminate(decay);
    int twist = 0;
    double least = std::numeric_limits<double>::infinity();
    for (int i = 0; i < n; ++i) {
      const double misfit = (leaks_[0][i] + leaks_[1][i]) / axis_.widths[i] - decay;
      if (std::abs(misfit) >= std::abs(least)) continue;
      twist = i;
      least = misfit;
    }
    const auto unless_tiny = [](double value) { return std::abs(value) < 1e-100 ? 0 : value; };
    shape[twist] = 1;
    for (int i = twist - 1; i >= 0; --i) shape[i] = unless_tiny(ratios_[0][i] * shape[i + 1]);
    for (int i = twist + 1; i < n; ++i) shape[i] = unless_tiny(ratios_[1][i] * shape[i - 1]);
    for (int i = 0; i < n; ++i) shape[i] *= std::sqrt(axis_.widths[i]);
    const double length = normalise(n, shape);
    return least * axis_.widths[twist] / (length * length);
  }

 private:
  /// From the low and the high end: the leak that a cell sees towards that end, and its value over
  /// that of the next cell.
  void eliminate(double decay) {
    const int n = axis_.cells();
    std::array leak{axis_.conductances.front(), axis_.conductances.back()};
    for (int step = 0; step < n; ++step) {
      for (int end = 0; end < 2; ++end) {
        const int i = end == 0 ? step : n - 1 - step;
        leaks_[end][i] = leak[end];
        if (step == n - 1) continue;
        const double onward = axis_.conductances[i + 1 - end];
        const double own = leak[end] - decay * axis_.widths[i];
        const double pivot = onward + own;  // zero at a node of the mode
        ratios_[end][i] = pivot == 0 ? 1 / std::numeric_limits<double>::epsilon() : onward / pivot;
        leak[end] = own * ratios_[end][i];
      }
    }
  }

  const AxisOperator& axis_;
  DenseMatrix leaks_;
  DenseMatrix ratios_;
};

}  // namespace

std::optional<DenseMatrix> twisted_modes(const AxisOperator& axis, std::span<const double> decays) {
  constexpr double settled = 1e-14;
  constexpr int most_corrections = 6;
  constexpr double close = 0.03;  // the modes' products are round-off over their relative gap
  const int n = axis.cells();
  DenseMatrix modes(n, n);
  TwistedSolver solver(axis);
  std::vector<double> found(n);
  for (int m = 0; m < n; ++m) {
    const bool constant = m == 0 && axis.sealed();
    double decay = constant ? 0 : decays[m];
    for (int done = 0;; ++done) {
      const double correction = solver.improve(decay, modes[m]);
      decay += correction;
      if (std::abs(correction) <= settled * decay) break;
      if (done == most_corrections) return {};
    }
    found[m] = decay;
    if (m > 0 && !(decay > found[m - 1])) return {};
    for (int k = m - 1; k >= 0 && found[k] > (1 - close) * decay; --k)
      add_multiple(n, -dot_product(n, modes[k], modes[m]), modes[k], modes[m]);
    if (!(normalise(n, modes[m]) > 0.9)) return {};
  }
  return modes;
}

}  // namespace ghostcell
