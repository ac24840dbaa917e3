#include "studies/sweep/richardson.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace ghostcell {
namespace {

constexpr double order_margin = 0.5;
// Roache's factors of safety, with and without a confirmed order.
constexpr double confirmed_safety = 1.25;
constexpr double unconfirmed_safety = 3;

/// The p for which value = limit + c * spacing^p passes through three grids, finest first.
std::optional<double> order_through(const GridValue* grid) {
  const double measured = (grid[2].value - grid[1].value) / (grid[1].value - grid[0].value);
  const auto predicted = [&](double order) {
    return (std::pow(grid[2].spacing / grid[1].spacing, order) - 1) /
           (1 - std::pow(grid[0].spacing / grid[1].spacing, order));
  };
  double low = 1e-3;
  double high = 30;
  if (!(measured > predicted(low) && measured < predicted(high))) return std::nullopt;
  while (high - low > 1e-12) {
    const double middle = (low + high) / 2;
    (predicted(middle) < measured ? low : high) = middle;
  }
  return low;
}

double finest_error(const std::vector<GridValue>& grids, double order) {
  return (grids[1].value - grids[0].value) /
         (std::pow(grids[1].spacing / grids[0].spacing, order) - 1);
}

std::string doubt_about(const std::vector<GridValue>& grids, std::optional<double> order,
                        double formal_order) {
  if (grids.size() < 3) return "an order takes three grids";
  const double fine_change = grids[1].value - grids[0].value;
  const double coarse_change = grids[2].value - grids[1].value;
  if (fine_change == 0) return "the two finest values are equal";
  if (fine_change * coarse_change < 0) return "the values go up and down";
  if (!order) return "the changes do not shrink";
  if (std::abs(*order - formal_order) > order_margin) {
    return fmt::format("the order is not near {}", formal_order);
  }
  if (grids.size() > 3) {
    const std::optional<double> coarser = order_through(&grids[1]);
    if (!coarser || std::abs(*coarser - *order) > order_margin) {
      return "the next coarser grid does not confirm the order";
    }
  }
  return {};
}

}  // namespace

GridStudy study_grids(std::vector<GridValue> grids, double formal_order) {
  std::sort(grids.begin(), grids.end(),
            [](const GridValue& a, const GridValue& b) { return a.spacing < b.spacing; });
  GridStudy study;
  if (grids.size() >= 3) study.order = order_through(grids.data());
  study.doubt = doubt_about(grids, study.order, formal_order);
  if (study.order) study.extrapolated = grids[0].value - finest_error(grids, *study.order);
  if (grids.size() < 2 || grids[0].value == 0) return study;

  // An order above the formal one is luck, and must not narrow the error band.
  const double order = std::min(study.order.value_or(formal_order), formal_order);
  double error = std::abs(finest_error(grids, order));
  if (grids.size() >= 3 && !study.order) {
    const auto [low, high] = std::minmax({grids[0].value, grids[1].value, grids[2].value});
    error = high - low;
  }
  const double safety = study.doubt.empty() ? confirmed_safety : unconfirmed_safety;
  study.index = safety * error / std::abs(grids[0].value);
  return study;
}

}  // namespace ghostcell
