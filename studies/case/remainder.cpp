#include "studies/case/remainder.hpp"

#include <algorithm>
#include <cmath>

namespace ghostcell {
namespace {

/// Even cells must be allowed some change. Seven cells then take up any remainder.
constexpr double least_allowed_growth = 1.02;

/// r + r^2 + ... + r^cells
double geometric_length(double ratio, int cells) {
  double length = 0;
  for (int i = 0; i < cells; ++i) length = ratio * (1 + length);
  return length;
}

double ratio_that_fills(double length, int cells) {
  double low = 0;
  double high = length + 1;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (geometric_length(middle, cells) < length ? low : high) = middle;
  }
  return high;
}

/// `nodes` run inwards from one side, in either direction. At most `room` cells change.
void spread_remainder(std::vector<double>& nodes, int room, const Stretching& axis) {
  const double most_growth = std::max(axis.growth, least_allowed_growth);
  const auto is_smooth = [&](double ratio) {
    return std::max(ratio, 1 / ratio) < most_growth * (1 + 1e-5);
  };
  const auto span = [&](int from, int to) {
    return std::abs(nodes[to] - nodes[from]) / axis.spacing;
  };
  int cells = 0;
  for (int i = 1; i <= room; ++i) {
    if (!is_smooth(span(i - 1, i) / (i < room ? span(i, i + 1) : 1))) cells = i;
  }
  if (cells == 0) return;
  while (cells < room && !is_smooth(ratio_that_fills(span(0, cells), cells))) ++cells;
  const double ratio = ratio_that_fills(span(0, cells), cells);
  double width = std::copysign(axis.spacing, nodes[0] - nodes[1]);
  for (int i = cells - 1; i > 0; --i) nodes[i] = nodes[i + 1] + (width *= ratio);
}

}  // namespace

std::vector<double> nodes_with_remainder_spread(const Stretching& axis, double fixed) {
  std::vector<double> nodes = stretched_axis(axis).nodes();
  const int cells = static_cast<int>(nodes.size()) - 1;
  const auto node_near = [&](double place) {
    const auto distance = [&](double node) { return std::abs(node - place); };
    return static_cast<int>(std::ranges::min_element(nodes, {}, distance) - nodes.begin());
  };
  // The two ends share the uniform box at a node within it.
  const double low = std::max(axis.low, axis.uniform_low);
  const double high = std::min(axis.high, axis.uniform_high);
  const bool inside = fixed > axis.low && fixed < axis.high;
  const int below = node_near(inside ? std::clamp(fixed, low, high) : (low + high) / 2);
  for (const int room : {below, cells - below}) {
    spread_remainder(nodes, room, axis);
    std::ranges::reverse(nodes);
  }
  return nodes;
}

}  // namespace ghostcell
