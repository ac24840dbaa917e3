#include "studies/case/refinement.hpp"

#include <algorithm>
#include <cmath>

namespace ghostcell {
namespace {

/// The monotone cubic through the nodes, whose slope at each is the harmonic mean of the two widths
/// there (Fritsch and Butland 1984). It is linear where the cells are uniform.
double node_map(const std::vector<double>& nodes, double s) {
  const int cells = static_cast<int>(nodes.size()) - 1;
  const int i = std::clamp(static_cast<int>(s), 0, cells - 1);
  const auto width = [&](int cell) { return nodes[cell + 1] - nodes[cell]; };
  const auto slope = [&](int node) { return 2 / (1 / width(node - 1) + 1 / width(node)); };
  const double left = i > 0 ? slope(i) : 2 * width(i) - slope(i + 1);
  const double right = i + 1 < cells ? slope(i + 1) : 2 * width(i) - slope(i);
  const double t = s - i;
  return nodes[i] + t * width(i) +
         t * (1 - t) * ((1 - t) * (left - width(i)) - t * (right - width(i)));
}

}  // namespace

Refinement::Refinement(int cells, int anchor, double factor)
    : original_(cells),
      anchor_(std::min(anchor, cells - anchor) * factor < 2 ? 0 : anchor),
      factor_(factor),
      below_(std::round(anchor_ * factor)),
      above_(std::max(std::round((cells - anchor_) * factor), 2.0)) {}

std::vector<double> Refinement::nodes(const std::vector<double>& original) const {
  // The part of a cell that rounding leaves over is taken up by the square, far from the anchor.
  const auto reach = [&](double node, double nodes, int length) {
    const double even = node / local_factor();
    return even + (length - nodes / local_factor()) * std::pow(node / nodes, 2);
  };
  std::vector<double> refined{original.front()};
  for (int j = 1; j < cells(); ++j) {
    refined.push_back(
        node_map(original, j < below_ ? anchor_ - reach(below_ - j, below_, anchor_)
                                      : anchor_ + reach(j - below_, above_, original_ - anchor_)));
  }
  refined.push_back(original.back());
  return refined;
}

}  // namespace ghostcell
