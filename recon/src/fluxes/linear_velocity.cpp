#include "recon/src/fluxes/linear_velocity.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace ghostcell::detail {
namespace {

/// Turns the products of place and velocity into the least-squares slopes. Across a flat wall
/// they are zero.
template <int Dim>
void solve_for_slopes(const PerAxis<Vec<Dim>, Dim>& spread, PerAxis<Vec<Dim>, Dim>& products) {
  Eigen::Matrix<double, Dim, Dim> matrix;
  for (int k = 0; k < Dim * Dim; ++k) matrix(k / Dim, k % Dim) = spread[k / Dim][k % Dim];
  if (!(matrix.trace() > 0)) return;
  matrix.diagonal().array() += 1e-13 * matrix.trace();
  const Eigen::LLT<decltype(matrix)> factors(matrix);
  for (int component = 0; component < Dim; ++component) {
    Eigen::Vector<double, Dim> column;
    for (int a = 0; a < Dim; ++a) column[a] = products[a][component];
    column = factors.solve(column).eval();
    for (int a = 0; a < Dim; ++a) products[a][component] = column[a];
  }
}

}  // namespace

template <int Dim>
std::span<LinearVelocity<Dim>> LinearParts<Dim>::take_from(std::span<const WallSample<Dim>> samples,
                                                           std::size_t first,
                                                           std::span<Vec<Dim>> given) {
  std::ranges::fill(parts_, LinearVelocity<Dim>{});
  if (given.empty()) return parts_;
  std::ranges::fill(sums_, Sums{});
  for (std::size_t k = first; k < given.size(); ++k) {
    LinearVelocity<Dim>& part = parts_[samples[k].body];
    Sums& sums = sums_[samples[k].body];
    const Vec<Dim> arm = samples[k].point - part.centre;
    const Vec<Dim> excess = given[k] - part.value;
    const double weight = sums.count / (sums.count + 1);  // Welford's update
    part.centre += arm / ++sums.count;
    part.value += excess / sums.count;
    for (int a = 0; a < Dim; ++a) {
      sums.spread[a] += weight * arm[a] * arm;
      part.slopes[a] += weight * arm[a] * excess;
    }
  }
  for (std::size_t b = 0; b < parts_.size(); ++b)
    solve_for_slopes<Dim>(sums_[b].spread, parts_[b].slopes);
  for (std::size_t k = first; k < given.size(); ++k) {
    Sums& sums = sums_[samples[k].body];
    sums.miss += norm(given[k] - parts_[samples[k].body].at(samples[k].point));
    sums.speed += norm(given[k]);
  }
  const auto is_linear = [&](std::size_t body) {
    return sums_[body].miss <= 1e-9 * sums_[body].speed;
  };
  for (std::size_t body = 0; body < parts_.size(); ++body) {
    if (!is_linear(body)) parts_[body] = {};
  }
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (is_linear(samples[k].body)) given[k] = {};
  }
  return parts_;
}

template class LinearParts<2>;
template class LinearParts<3>;

}  // namespace ghostcell::detail
