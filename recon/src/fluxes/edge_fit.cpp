#include "recon/src/fluxes/edge_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace ghostcell::detail {
namespace {

template <int Dim, int Degree>
constexpr int monomial_count = Degree == 0   ? 1
                               : Degree == 1 ? Dim + 1
                                             : (Dim + 1) * (Dim + 2) / 2;

template <int Degree, int Dim>
Eigen::Vector<double, monomial_count<Dim, Degree>> monomials(const Vec<Dim>& x) {
  Eigen::Vector<double, monomial_count<Dim, Degree>> values;
  int next = 0;
  values[next++] = 1;
  for (int a = 0; a < Dim && Degree > 0; ++a) {
    values[next++] = x[a];
    for (int b = 0; b <= a && Degree > 1; ++b) values[next++] = x[a] * x[b];
  }
  return values;
}

/// The potential that each monomial gives in each component of the velocity.
template <int Degree, int Dim>
auto monomial_potentials(const EdgeFit<Dim>& fit, double advance) {
  Eigen::Matrix<double, monomial_count<Dim, Degree>, Dim> potentials;
  potentials.setZero();
  const auto add = [&](Vec<Dim> x, const Vec<Dim>& factor) {
    for (int a = 0; a < Dim; ++a) x[a] /= fit.spacing[a];
    const auto values = monomials<Degree>(x);
    for (int a = 0; a < Dim; ++a) potentials.col(a) += factor[a] * values;
  };
  const auto depth = [&](int k) { return fit.lines[k].depth - advance; };
  const auto foot = [&](int k) { return fit.lines[k].end - depth(k) * fit.lines[k].normal; };
  // Simpson's rule along the edge, or its middle alone; Gauss's rule from the wall to it.
  const bool simpson = Dim == 3 && fit.order == 4 && Degree > 0;
  for (int k = simpson ? 0 : 1; k < (simpson ? 3 : 2); ++k) {
    const double share = !simpson ? 1 : k == 1 ? 2.0 / 3 : 1.0 / 6;
    for (const double part : {0.5 - std::sqrt(1.0 / 12), 0.5 + std::sqrt(1.0 / 12)}) {
      Vec<3> along = fit.span;
      if constexpr (Dim == 3) {
        const Vec<3> on_wall = foot(2) - foot(0) + 2 * (k - 1) * (foot(0) - 2 * foot(1) + foot(2));
        if (simpson) along = part * along + (1 - part) * on_wall;
      }
      add(foot(k) + part * depth(k) * fit.lines[k].normal,
          share * part * depth(k) * depth(k) / 2 * crossed(fit.lines[k].normal, along));
    }
  }
  // The wide stencil's face velocity is not the face's mean, but 1/24 of a second difference less.
  for (int a = 0; a < Dim && fit.order == 4; ++a) {
    const typename EdgeFit<Dim>::Line& middle = fit.lines[1];
    const Vec<Dim> factor = fit.spacing[a] / 24 * crossed(Vec<Dim>::unit(a), fit.span);
    const Vec<Dim> half = fit.spacing[a] / 2 * Vec<Dim>::unit(a);
    add(middle.end, -fit.spacing[a] * middle.normal[a] * factor);
    add(middle.end + half, -depth(1) * factor);
    add(middle.end - half, depth(1) * factor);
  }
  return potentials;
}

/// Each cell's weights are its own weight, its distance and these times its monomials.
template <int Degree, int Dim>
auto solved_potentials(const EdgeFit<Dim>& fit, std::span<const FitSample<Dim>> samples,
                       double advance) {
  constexpr int count = monomial_count<Dim, Degree>;
  Eigen::Matrix<double, count, count> moments = Eigen::Matrix<double, count, count>::Zero();
  for (const FitSample<Dim>& sample : samples) {
    const auto values = monomials<Degree>(sample.place);
    moments.noalias() +=
        (sample.weight * sample.distance * sample.distance * values) * values.transpose();
  }
  auto solved = monomial_potentials<Degree>(fit, advance);
  if (!(moments(0, 0) > 0)) return solved.setZero();
  if constexpr (count == 1) {
    solved /= moments(0, 0);
  } else {
    // What the cells do not settle, as along an axis that is one cell thick, stays small.
    for (int k = 1; k < count; ++k) moments(k, k) += 1e-11 * moments(0, 0);
    const Eigen::LLT<decltype(moments)> factors(moments);
    for (int a = 0; a < Dim; ++a) solved.col(a) = factors.solve(solved.col(a)).eval();
  }
  return solved;
}

/// Returns the sum of the weights' sizes. To keep that within `most`, the fit gives way to that of
/// the next lower degree, and the lowest to zero.
template <int Degree, int Dim>
double fit_edge(const EdgeFit<Dim>& fit, std::span<const FitSample<Dim>> samples, double advance,
                double most, std::span<Vec<Dim>> weights) {
  const auto solved = solved_potentials<Degree>(fit, samples, advance);
  const auto blend_in = [&](double share) {
    double gain = 0;
    for (std::size_t k = 0; k < samples.size(); ++k) {
      const auto values = monomials<Degree>(samples[k].place);
      const double factor = share * samples[k].weight * samples[k].distance;
      for (int a = 0; a < Dim; ++a) {
        weights[k][a] = (1 - share) * weights[k][a] + factor * values.dot(solved.col(a));
      }
      gain += norm(weights[k]);
    }
    return gain;
  };
  const double gain = blend_in(1);
  if (gain <= most) return gain;
  std::ranges::fill(weights, Vec<Dim>{});
  if constexpr (Degree == 0) {
    return blend_in(most / gain);
  } else {
    const double lower = fit_edge<Degree - 1>(fit, samples, advance, most, weights);
    return blend_in(std::pow((most - lower) / (gain - lower), 2));
  }
}

}  // namespace

template <int Dim>
void EdgeFit<Dim>::solve(std::span<const FitSample<Dim>> samples, double advance,
                         std::span<Vec<Dim>> weights) const {
  // A flow solver's pressure feeds back through these weights. It stayed stable, on cells up to
  // 10:1 and in crevices, with no more than this. A smooth wall on square cells needs less.
  double thickness = 0;
  for (int a = 0; a < Dim; ++a) thickness += std::abs(lines[1].normal[a]) * spacing[a];
  const double most =
      (0.4 * thickness + (roomy ? 0.6 : 0.1) * std::ranges::min(spacing)) * norm(span);
  if (degree == 0) fit_edge<0>(*this, samples, advance, most, weights);
  if (degree == 1) fit_edge<1>(*this, samples, advance, most, weights);
  if (degree == 2) fit_edge<2>(*this, samples, advance, most, weights);
}

template struct EdgeFit<2>;
template struct EdgeFit<3>;

}  // namespace ghostcell::detail
