// A curve through points, with a continuous second derivative.
#pragma once

#include <vector>

namespace ghostcell {

/// With not-a-knot ends, so that it gives any cubic back. Beyond them it goes on as a parabola.
class CubicSpline {
 public:
  /// Through two or more points, at knots that increase.
  CubicSpline(std::vector<double> knots, std::vector<double> values);

  double operator()(double x) const;
  /// At the knots.
  const std::vector<double>& second_derivatives() const { return curvatures_; }

 private:
  std::vector<double> knots_;
  std::vector<double> values_;
  std::vector<double> curvatures_;
};

}  // namespace ghostcell
