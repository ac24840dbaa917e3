#include "studies/case/spline.hpp"

#include <algorithm>

namespace ghostcell {

CubicSpline::CubicSpline(std::vector<double> knots, std::vector<double> values)
    : knots_(std::move(knots)), values_(std::move(values)), curvatures_(knots_.size()) {
  const std::size_t last = knots_.size() - 1;
  const auto width = [&](std::size_t i) { return knots_[i + 1] - knots_[i]; };
  const auto slope = [&](std::size_t i) { return (values_[i + 1] - values_[i]) / width(i); };
  std::vector<double>& m = curvatures_;
  if (last == 2) std::ranges::fill(m, 2 * (slope(1) - slope(0)) / (width(0) + width(1)));
  if (last <= 2) return;
  // At each end, m is extrapolated linearly from the next two knots.
  const double first_ratio = width(0) / width(1);
  const double last_ratio = width(last - 1) / width(last - 2);
  std::vector<double> upper(last);
  for (std::size_t i = 1; i < last; ++i) {
    double below = width(i - 1);
    double above = width(i);
    double diagonal = 2 * (below + above);
    if (i == 1) {
      diagonal += below * (1 + first_ratio);
      above -= below * first_ratio;
    } else if (i == last - 1) {
      diagonal += above * (1 + last_ratio);
      below -= above * last_ratio;
    }
    diagonal -= below * upper[i - 1];
    upper[i] = above / diagonal;
    m[i] = (6 * (slope(i) - slope(i - 1)) - below * m[i - 1]) / diagonal;
  }
  for (std::size_t i = last - 2; i > 0; --i) m[i] -= upper[i] * m[i + 1];
  m[0] = m[1] + first_ratio * (m[1] - m[2]);
  m[last] = m[last - 1] + last_ratio * (m[last - 1] - m[last - 2]);
}

double CubicSpline::operator()(double x) const {
  const auto i = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, x) - knots_.begin() - 1;
  const double width = knots_[i + 1] - knots_[i];
  const double jerk = (curvatures_[i + 1] - curvatures_[i]) / width;
  const double slope =
      (values_[i + 1] - values_[i]) / width - width * (2 * curvatures_[i] + curvatures_[i + 1]) / 6;
  const double s = x - knots_[i];
  const double beyond = s - std::clamp(s, 0.0, width);
  return values_[i] + s * (slope + s * (curvatures_[i] / 2 + s * jerk / 6)) -
         jerk * beyond * beyond * beyond / 6;
}

}  // namespace ghostcell
