// Observed orders and error bands, by least squares.
#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "ghostcell/verify/convergence.hpp"

namespace ghostcell::verify {
namespace {

// Eça and Hoekstra's range of believable orders, and their factors of safety with and without one.
constexpr double least_order = 0.5;
constexpr double most_excess_order = 0.1;  // over the formal one
constexpr double confirmed_safety = 1.25;
constexpr double unconfirmed_safety = 3;
/// They add the finest grid's residual and one standard deviation, as we do to a fit of fixed
/// order. A free order takes up much of the scatter of four or five grids, and then needs three.
constexpr double scatter_safety = 3;

struct WeightedPoint {
  double x = 0;
  double y = 0;
  double weight = 1;
};

struct FittedLine {
  double intercept = 0;
  double slope = 0;
  double squares = 0;  ///< of the residuals, weighted
};

FittedLine fit_line(const std::vector<WeightedPoint>& points) {
  const auto sum = [&](const auto& term) {
    double total = 0;
    for (const WeightedPoint& point : points) total += point.weight * term(point.x, point.y);
    return total;
  };
  const double weight = sum([](double, double) { return 1; });
  const double mean_x = sum([](double x, double) { return x; }) / weight;
  const double mean_y = sum([](double, double y) { return y; }) / weight;
  const double slope = sum([&](double x, double y) { return (x - mean_x) * (y - mean_y); }) /
                       sum([&](double x, double) { return (x - mean_x) * (x - mean_x); });
  return {mean_y - slope * mean_x, slope,
          sum([&](double x, double y) { return std::pow(y - mean_y - slope * (x - mean_x), 2); })};
}

/// Of the values against h^order, where h is the spacing over the finest, with weights 1 / h^2.
FittedLine fit_power(const std::vector<GridValue>& grids, double order) {
  std::vector<WeightedPoint> points;
  for (const GridValue& grid : grids) {
    const double h = grid.spacing / grids[0].spacing;
    points.push_back({std::pow(h, order), grid.value, 1 / (h * h)});
  }
  return fit_line(points);
}

/// The order that fits best. A scan comes first, as there may be several minima.
double best_order(const std::vector<GridValue>& grids, double low, double high) {
  constexpr double stride = 0.1;
  const auto misfit = [&](double order) { return fit_power(grids, order).squares; };
  double best = high;
  for (int i = 0; low + i * stride < high; ++i) {
    const double order = low + (i + 0.5) * stride;
    if (misfit(order) < misfit(best)) best = order;
  }
  return boost::math::tools::brent_find_minima(misfit, std::max(best - stride, low),
                                               std::min(best + stride, high), 26)
      .first;
}

double best_whole_order(const std::vector<GridValue>& grids, double formal_order) {
  double best = formal_order;
  for (int order = 1; order < formal_order; ++order) {
    if (fit_power(grids, order).squares < fit_power(grids, best).squares) best = order;
  }
  return best;
}

/// Whether each refinement changes the value about as much as the one before, or more.
bool runs_away(const std::vector<GridValue>& grids) {
  const auto pace = [&](std::size_t i) {
    return std::abs(grids[i].value - grids[i + 1].value) /
           std::log(grids[i + 1].spacing / grids[i].spacing);
  };
  for (std::size_t i = 0; i + 2 < grids.size(); ++i) {
    if (pace(i) < 0.9 * pace(i + 1)) return false;
  }
  return true;
}

}  // namespace

double fitted_order(const std::vector<double>& steps, const std::vector<double>& errors) {
  if (steps.size() != errors.size() || steps.size() < 2) return NAN;
  std::vector<WeightedPoint> logarithms(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    logarithms[i] = {std::log(steps[i]), std::log(errors[i])};
  }
  const double slope = fit_line(logarithms).slope;
  return std::isfinite(slope) ? slope : NAN;
}

Extrapolation extrapolate(std::vector<GridValue> grids, double formal_order) {
  if (grids.size() < 3) return {.doubt = "a band takes three grids or more"};
  std::ranges::sort(grids, {}, &GridValue::spacing);
  grids.resize(std::min(grids.size(), most_fitted_grids));
  const auto [low, high] = std::ranges::minmax(grids, {}, &GridValue::value);
  const double finest = grids[0].value;
  if (low.value == high.value) return {.band = 0, .limit = finest, .doubt = "the values are equal"};

  const bool monotone = std::ranges::is_sorted(grids, std::less(), &GridValue::value) ||
                        std::ranges::is_sorted(grids, std::greater(), &GridValue::value);
  const double observed = best_order(grids, -2, 4 * formal_order);
  const double most_order = formal_order + most_excess_order;
  const bool believable = monotone && observed >= least_order && observed <= most_order;
  // A free order would follow the scatter of such values, so they get a fit of fixed order.
  const bool fixed_order = grids.size() > 3 && (!monotone || observed > most_order);

  Extrapolation fit{.unit = grids[0].spacing,
                    .power = fixed_order ? best_whole_order(grids, formal_order)
                                         : best_order(grids, least_order, formal_order)};
  const FittedLine line = fit_power(grids, fit.power);
  fit.limit = line.intercept;
  fit.factor = line.slope;
  const double freedoms = static_cast<double>(grids.size()) - (fixed_order ? 2 : 3);
  fit.scatter = std::sqrt(line.squares / std::max(freedoms, 1.0));
  const double error = std::abs(finest - fit.limit);
  if (monotone && observed > 0) fit.order = observed;
  if (!monotone) {
    fit.doubt = "the values go up and down";
  } else if (observed <= 0) {
    fit.doubt = "the changes do not shrink";
    if (runs_away(grids) && high.value - low.value > 0.02 * std::abs(finest)) return fit;
  } else if (!believable) {
    fit.doubt = fmt::format("the order is not between {:g} and {:g}", least_order, most_order);
  } else if (grids.size() == 3) {
    fit.doubt = "three grids cannot tell an order from scatter";
  } else if (scatter_safety * fit.scatter > error) {
    fit.doubt = "the scatter hides the trend";
  }
  const bool confirmed = believable && grids.size() > 3;
  const double for_scatter = fixed_order ? fit.scatter + std::abs(finest - fit.at(fit.unit))
                                         : scatter_safety * fit.scatter;
  fit.band = (confirmed ? confirmed_safety : unconfirmed_safety) * error + for_scatter;
  return fit;
}

}  // namespace ghostcell::verify
