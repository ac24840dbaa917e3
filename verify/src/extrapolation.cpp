// Observed orders and error bands, by least squares.
#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "ghostcell/verify/convergence.hpp"

namespace ghostcell::verify {
namespace {

// Eça and Hoekstra's range of believable orders, and their factors of safety in and outside it.
constexpr double least_order = 0.5;
constexpr double formal_order = 2;
constexpr double most_order = 2.1;
constexpr double confirmed_safety = 1.25;
constexpr double unconfirmed_safety = 3;

/// The least-squares fit of limit + a h^p + b h^q to grids that stand finest first. With q = 0 the
/// last term is left out. The weights favour fine grids as 1 / h, or are equal.
Extrapolation fit_powers(const std::vector<GridValue>& grids, double p, double q, bool weighted,
                         int unknowns) {
  Extrapolation fit{.unit = grids[0].spacing, .powers = {p, q}};
  const auto weight = [&](const GridValue& grid) { return weighted ? fit.unit / grid.spacing : 1; };
  Eigen::Matrix3d normal = Eigen::Vector3d(0, 0, q == 0 ? 1 : 0).asDiagonal();
  Eigen::Vector3d right = Eigen::Vector3d::Zero();
  for (const GridValue& grid : grids) {
    const double h = grid.spacing / fit.unit;
    const Eigen::Vector3d basis(1, std::pow(h, p), q == 0 ? 0 : std::pow(h, q));
    normal += weight(grid) * basis * basis.transpose();
    right += weight(grid) * (grid.value - grids[0].value) * basis;
  }
  const Eigen::Vector3d solved = normal.inverse() * right;
  fit.limit = grids[0].value + solved[0];
  fit.factors = {solved[1], solved[2]};
  double squares = 0;
  for (const GridValue& grid : grids) {
    squares += weight(grid) * std::pow(grid.value - fit.at(grid.spacing), 2);
  }
  const int count = static_cast<int>(grids.size());
  fit.scatter = std::sqrt(squares / normal(0, 0) * count / std::max(count - unknowns, 1));
  return fit;
}

/// The single power that fits best. A scan comes first, as there may be several minima.
Extrapolation fit_order(const std::vector<GridValue>& grids, bool weighted) {
  constexpr double stride = 0.1;
  const auto misfit = [&](double p) { return fit_powers(grids, p, 0, weighted, 3).scatter; };
  double best = formal_order;
  for (int i = -20; i < 80; ++i) {
    if (misfit((i + 0.5) * stride) < misfit(best)) best = (i + 0.5) * stride;
  }
  best = boost::math::tools::brent_find_minima(misfit, best - stride, best + stride, 26).first;
  return fit_powers(grids, best, 0, weighted, 3);
}

bool scatters_less(const Extrapolation& a, const Extrapolation& b) { return a.scatter < b.scatter; }

/// The observed order if it is believable, and otherwise the best of orders 1, 2 and both.
Extrapolation chosen_fit(const std::vector<GridValue>& grids, const Extrapolation& observed) {
  const double p = observed.powers[0];
  if (p >= least_order && p <= formal_order) return observed;
  std::vector<Extrapolation> fits;
  for (const bool weighted : {false, true}) {
    fits.push_back(fit_powers(grids, 1, 0, weighted, 2));
    fits.push_back(fit_powers(grids, 2, 0, weighted, 2));
    if (p < least_order && grids.size() > 3) fits.push_back(fit_powers(grids, 1, 2, weighted, 3));
  }
  return *std::min_element(fits.begin(), fits.end(), scatters_less);
}

}  // namespace

double fitted_order(const std::vector<double>& steps, const std::vector<double>& errors) {
  if (steps.size() != errors.size() || steps.size() < 2) return NAN;
  std::vector<GridValue> logarithms;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    logarithms.push_back({1 + std::log(steps[i] / steps[0]), std::log(errors[i])});
  }
  const double slope = fit_powers(logarithms, 1, 0, false, 2).factors[0];
  return std::isfinite(slope) ? slope : NAN;
}

double Extrapolation::at(double spacing) const {
  return limit + factors[0] * std::pow(spacing / unit, powers[0]) +
         factors[1] * std::pow(spacing / unit, powers[1]);
}

Extrapolation extrapolate(std::vector<GridValue> grids) {
  if (grids.size() < 3) return {.doubt = "a band takes three grids or more"};
  std::sort(grids.begin(), grids.end(), [](auto a, auto b) { return a.spacing < b.spacing; });
  grids.resize(std::min(grids.size(), most_fitted_grids));
  const auto lower = [](const GridValue& a, const GridValue& b) { return a.value < b.value; };
  const auto [low, high] = std::minmax_element(grids.begin(), grids.end(), lower);
  const double range = high->value - low->value;
  const double finest = grids[0].value;
  if (range == 0) return {.band = 0, .limit = finest, .doubt = "the values are all equal"};

  const Extrapolation observed =
      std::min(fit_order(grids, false), fit_order(grids, true), scatters_less);
  const double p = observed.powers[0];
  const bool monotone = std::is_sorted(grids.begin(), grids.end(), lower) ||
                        std::is_sorted(grids.rbegin(), grids.rend(), lower);
  Extrapolation fit = chosen_fit(grids, observed);
  if (monotone && p > 0) fit.order = p;
  const double mean_change = range / static_cast<double>(grids.size() - 1);
  if (!monotone) {
    fit.doubt = "the values go up and down";
  } else if (p <= 0) {
    fit.doubt = "the changes do not shrink";
    if (range > 0.02 * std::abs(finest)) return fit;
  } else if (p < least_order || p >= most_order) {
    fit.doubt = "the order is not between 0.5 and 2.1";
  } else if (grids.size() == 3) {
    fit.doubt = "three grids cannot tell an order from scatter";
  } else if (fit.scatter >= mean_change) {
    fit.doubt = "the scatter is as large as the changes";
  }
  const double error = std::abs(fit.at(fit.unit) - fit.limit);
  const double noise = fit.scatter + std::abs(finest - fit.at(fit.unit));
  fit.band = fit.scatter < mean_change
                 ? (fit.doubt.empty() ? confirmed_safety : unconfirmed_safety) * error + noise
                 : unconfirmed_safety * fit.scatter / mean_change * (error + noise);
  return fit;
}

}  // namespace ghostcell::verify
