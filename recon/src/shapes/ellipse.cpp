// Ellipses and ellipsoids.
#include "recon/src/shapes/frame.hpp"

namespace ghostcell {
namespace shapes {
namespace {

template <int Dim>
class Ellipse final : public Shape<Dim> {
 public:
  Ellipse(const Vec<Dim>& centre, const Vec<Dim>& size, double angle)
      : centre_(centre), half_(size / 2), turn_(angle) {
    shortest_ = static_cast<int>(std::ranges::min_element(half_) - half_.begin());
  }

  // The foot of y is x_i = e_i^2 y_i / (s + e_i^2 - e_min^2), for the s >= 0 that puts it on the
  // wall.
  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const Vec<Dim> local = turn_.undo(x - centre_);
    const double s = foot_parameter(local);
    Vec<Dim> on_sphere;  // the foot, over the half axes
    for (int a = 0; a < Dim; ++a) {
      if (local[a] != 0) on_sphere[a] = half_[a] * local[a] / (s + excess(a));
    }
    if (s == 0) on_sphere[shortest_] = std::sqrt(std::max(0.0, 1 - dot(on_sphere, on_sphere)));
    Vec<Dim> foot;
    Vec<Dim> normal;
    for (int a = 0; a < Dim; ++a) {
      foot[a] = on_sphere[a] * half_[a];
      normal[a] = on_sphere[a] / half_[a];
    }
    normal = normalised(normal);
    return {centre_ + turn_.apply(foot), turn_.apply(normal), dot(local - foot, normal)};
  }

  Bounds<Dim> bounds() const override {
    Vec<Dim> reach;
    for (int side = 0; side < Dim; ++side) {
      const Vec<Dim> axis = turn_.apply(half_[side] * Vec<Dim>::unit(side));
      for (int a = 0; a < Dim; ++a) reach[a] = std::hypot(reach[a], axis[a]);
    }
    return {centre_ - reach, centre_ + reach};
  }

 private:
  double excess(int axis) const {
    return (half_[axis] - half_[shortest_]) * (half_[axis] + half_[shortest_]);
  }

  /// The root of a convex, falling function, which Newton's method nears from below. It is zero
  /// deep inside, on the plane of the longer axes.
  double foot_parameter(const Vec<Dim>& local) const {
    double s = 0;
    for (int a = 0; a < Dim; ++a) s = std::max(s, half_[a] * std::abs(local[a]) - excess(a));
    for (int round = 0; round < 200; ++round) {
      double sum = 0;
      double slope = 0;
      for (int a = 0; a < Dim; ++a) {
        if (local[a] == 0) continue;
        const double term = std::pow(half_[a] * local[a] / (s + excess(a)), 2);
        sum += term;
        slope += 2 * term / (s + excess(a));
      }
      if (sum <= 1 + 1e-15) break;
      s += (sum - 1) / slope;
    }
    return s;
  }

  Vec<Dim> centre_;
  Vec<Dim> half_;
  Turn turn_;
  int shortest_ = 0;
};

}  // namespace
}  // namespace shapes

template <int Dim>
ShapePtr<Dim> make_ellipse(const Vec<Dim>& centre, const Vec<Dim>& size, double angle) {
  shapes::require_finite(centre, "an ellipse's centre");
  for (const double axis : size) shapes::require_positive(axis, "each axis of an ellipse");
  return std::make_shared<shapes::Ellipse<Dim>>(centre, size, angle);
}

template ShapePtr<2> make_ellipse(const Vec<2>&, const Vec<2>&, double);
template ShapePtr<3> make_ellipse(const Vec<3>&, const Vec<3>&, double);

}  // namespace ghostcell
