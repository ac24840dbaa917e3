// What the method asks of a geometry. Derive from Shape to bring your own.
#pragma once

#include <memory>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

/// The point of a wall that is nearest to some x, so that x = point + distance * normal.
template <int Dim>
struct WallPoint {
  Vec<Dim> point;
  Vec<Dim> normal;      ///< of unit length, out of the shape
  double distance = 0;  ///< negative inside the shape
};

/// A box round a shape. It may be infinite along an axis.
template <int Dim>
struct Bounds {
  Vec<Dim> low;
  Vec<Dim> high;
};

/// A closed region. Both functions may be called from several threads at once.
template <int Dim>
class Shape {
 public:
  virtual ~Shape() = default;
  virtual WallPoint<Dim> nearest(const Vec<Dim>& x) const = 0;
  virtual Bounds<Dim> bounds() const = 0;

  bool contains(const Vec<Dim>& x) const { return nearest(x).distance <= 0; }
};

template <int Dim>
using ShapePtr = std::shared_ptr<const Shape<Dim>>;

/// A solid: the shape itself, or with `fluid_inside` everything round it.
template <int Dim>
struct Body {
  ShapePtr<Dim> shape;
  bool fluid_inside = false;
};

}  // namespace ghostcell
