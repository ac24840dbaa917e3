// Shapes whose nearest point has a closed form.
#include <utility>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell {
namespace shapes {
namespace {

template <int Dim>
class Ball final : public Shape<Dim> {
 public:
  Ball(const Vec<Dim>& centre, double radius) : centre_(centre), radius_(radius) {}

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const double reach = norm(x - centre_);
    const Vec<Dim> normal = reach > 0 ? (x - centre_) / reach : Vec<Dim>::unit(0);
    return {centre_ + radius_ * normal, normal, reach - radius_};
  }
  Bounds<Dim> bounds() const override {
    Vec<Dim> half;
    half.fill(radius_);
    return {centre_ - half, centre_ + half};
  }

 private:
  Vec<Dim> centre_;
  double radius_;
};

template <int Dim>
class Box final : public Shape<Dim> {
 public:
  Box(const Vec<Dim>& centre, const Vec<Dim>& size, double angle)
      : centre_(centre), half_(size / 2), turn_(angle) {
    Vec<Dim> reach;
    for (int side = 0; side < Dim; ++side) {
      const Vec<Dim> edge = turn_.apply(half_[side] * Vec<Dim>::unit(side));
      for (int a = 0; a < Dim; ++a) reach[a] += std::abs(edge[a]);
    }
    bounds_ = {centre - reach, centre + reach};
    tie_ = round_off(bounds_);
  }

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const Vec<Dim> local = turn_.undo(x - centre_);
    Vec<Dim> beyond;
    for (int a = 0; a < Dim; ++a) beyond[a] = std::abs(local[a]) - half_[a];
    auto [normal, distance] = in_first_orthant(beyond);
    for (int a = 0; a < Dim; ++a) {
      if (local[a] < -tie_) normal[a] = -normal[a];
    }
    normal = turn_.apply(normal);
    return {x - distance * normal, normal, distance};
  }
  Bounds<Dim> bounds() const override { return bounds_; }

 private:
  /// The normal and the distance, from how far the point lies beyond each face.
  std::pair<Vec<Dim>, double> in_first_orthant(const Vec<Dim>& beyond) const {
    const double most = *std::max_element(beyond.begin(), beyond.end());
    Vec<Dim> normal;
    if (most > tie_) {
      for (int a = 0; a < Dim; ++a) normal[a] = beyond[a] > tie_ ? beyond[a] : 0;
      return {normalised(normal), norm(normal)};
    }
    if (most >= -tie_) {  // on the wall: an edge or a corner takes the mean of its faces
      for (int a = 0; a < Dim; ++a) normal[a] = beyond[a] >= -tie_ ? 1 : 0;
      return {normalised(normal), most};
    }
    int axis = 0;  // the first of equally near faces, so that mirror images agree
    while (axis + 1 < Dim && beyond[axis] < most - tie_) ++axis;
    return {Vec<Dim>::unit(axis), beyond[axis]};
  }

  Vec<Dim> centre_;
  Vec<Dim> half_;
  Turn turn_;
  Bounds<Dim> bounds_;
  double tie_ = 0;
};

class Extrusion final : public Shape<3> {
 public:
  explicit Extrusion(ShapePtr<2> section) : section_(std::move(section)) {}

  WallPoint<3> nearest(const Vec<3>& x) const override {
    const WallPoint<2> flat = section_->nearest({x[0], x[1]});
    return {
        {flat.point[0], flat.point[1], x[2]}, {flat.normal[0], flat.normal[1], 0}, flat.distance};
  }
  Bounds<3> bounds() const override {
    const Bounds<2> flat = section_->bounds();
    return {{flat.low[0], flat.low[1], -infinity}, {flat.high[0], flat.high[1], infinity}};
  }

 private:
  ShapePtr<2> section_;
};

}  // namespace
}  // namespace shapes

template <int Dim>
ShapePtr<Dim> make_ball(const Vec<Dim>& centre, double diameter) {
  shapes::require_finite(centre, "a ball's centre");
  shapes::require_positive(diameter, "a ball's diameter");
  return std::make_shared<shapes::Ball<Dim>>(centre, diameter / 2);
}

template <int Dim>
ShapePtr<Dim> make_box(const Vec<Dim>& centre, const Vec<Dim>& size, double angle) {
  shapes::require_finite(centre, "a box's centre");
  for (const double side : size) shapes::require_positive(side, "a box's size");
  return std::make_shared<shapes::Box<Dim>>(centre, size, angle);
}

ShapePtr<3> make_extrusion(ShapePtr<2> section) {
  if (!section) throw BadInput("an extrusion needs a section");
  return std::make_shared<shapes::Extrusion>(std::move(section));
}

template ShapePtr<2> make_ball<2>(const Vec<2>&, double);
template ShapePtr<3> make_ball<3>(const Vec<3>&, double);
template ShapePtr<2> make_box<2>(const Vec<2>&, const Vec<2>&, double);
template ShapePtr<3> make_box<3>(const Vec<3>&, const Vec<3>&, double);

}  // namespace ghostcell
