// The wall on which a function changes sign. Only the sign is relied on: the function may have any
// slope there, or none, or jump.
#pragma once

#include <optional>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell::shapes {

template <int Dim>
class LevelSet {
 public:
  /// `cell` is the size of the smallest feature that is to be followed.
  LevelSet(LevelFunction<Dim> function, const Bounds<Dim>& bounds, double cell);

  /// Finite, and positive beyond the bounds and where the function is not a number.
  double operator()(const Vec<Dim>& x) const;
  double cell() const { return cell_; }

  /// The wall between two points, of which one is inside, to round-off.
  Vec<Dim> crossing(const Vec<Dim>& from, const Vec<Dim>& to) const;
  /// How far the wall lies from x along a unit vector that points out of the shape. It is looked
  /// for within `near` first, and not beyond `far`.
  std::optional<double> height(const Vec<Dim>& x, const Vec<Dim>& outwards, double near,
                               double far) const;
  /// The rough direction out of the shape, from points `reach` away; or zero.
  Vec<Dim> uphill(const Vec<Dim>& point, double reach) const;
  /// At a point of the wall; empty at a corner.
  std::optional<Vec<Dim>> normal(const Vec<Dim>& point) const;
  /// The point of the wall that is locally nearest to x, by Newton's method from a rough one.
  /// Empty if that lies on a corner or an edge, or x at a centre of curvature.
  std::optional<WallPoint<Dim>> foot(const Vec<Dim>& x, const WallPoint<Dim>& rough) const;

 private:
  struct Patch;
  std::optional<Patch> patch_at(const Vec<Dim>& point, const Vec<Dim>& outwards) const;

  LevelFunction<Dim> function_;
  Bounds<Dim> bounds_;
  double cell_;
  double step_;  ///< of the differences along the wall
};

}  // namespace ghostcell::shapes
