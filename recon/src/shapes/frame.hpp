// Turning and placing points, and what all shapes check and tolerate.
#pragma once

#include <algorithm>
#include <limits>
#include <numbers>
#include <string>

#include "ghostcell/recon/shapes.hpp"

namespace ghostcell::shapes {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A turn about z, clockwise by degrees. Quarter turns are exact.
class Turn {
 public:
  explicit Turn(double degrees) {
    if (!std::isfinite(degrees)) throw BadInput("a shape's angle must be finite");
    const double reduced = std::remainder(degrees, 360.0);
    cosine_ = std::cos(reduced * std::numbers::pi / 180);
    sine_ = std::sin(reduced * std::numbers::pi / 180);
    if (std::remainder(reduced, 90.0) == 0) {
      cosine_ = std::round(cosine_);
      sine_ = std::round(sine_);
    }
  }
  template <int Dim>
  Vec<Dim> apply(const Vec<Dim>& vector) const {
    return turned(vector, sine_);
  }
  template <int Dim>
  Vec<Dim> undo(const Vec<Dim>& vector) const {
    return turned(vector, -sine_);
  }

 private:
  template <int Dim>
  Vec<Dim> turned(const Vec<Dim>& vector, double sine) const {
    Vec<Dim> result = vector;
    result[0] = cosine_ * vector[0] + sine * vector[1];
    result[1] = cosine_ * vector[1] - sine * vector[0];
    return result;
  }

  double cosine_ = 1;
  double sine_ = 0;
};

inline void require_positive(double value, const char* name) {
  if (!(value > 0) || !std::isfinite(value)) {
    throw BadInput(std::string(name) + " must be positive and finite");
  }
}

template <int Dim>
void require_finite(const Vec<Dim>& point, const char* name) {
  for (const double coordinate : point) {
    if (!std::isfinite(coordinate)) throw BadInput(std::string(name) + " must be finite");
  }
}

template <class Points, int Dim>
void place(Points& points, const Placement<Dim>& placement) {
  require_positive(placement.scale, "a shape's scale");
  const Turn turn(placement.angle);
  for (Vec<Dim>& point : points) {
    point = placement.position + placement.scale * turn.apply(point);
    require_finite(point, "a shape's points and position");
  }
}

template <int Dim>
Bounds<Dim> empty_bounds() {
  Bounds<Dim> bounds;
  bounds.low.fill(infinity);
  bounds.high.fill(-infinity);
  return bounds;
}

template <int Dim>
void enclose(Bounds<Dim>& bounds, const Vec<Dim>& point) {
  for (int a = 0; a < Dim; ++a) {
    bounds.low[a] = std::min(bounds.low[a], point[a]);
    bounds.high[a] = std::max(bounds.high[a], point[a]);
  }
}

template <class Points>
auto bounds_of(const Points& points) {
  auto bounds = empty_bounds<typename Points::value_type{}.size()>();
  for (const auto& point : points) enclose(bounds, point);
  return bounds;
}

template <int Dim>
double diagonal(const Bounds<Dim>& bounds) {
  return norm(bounds.high - bounds.low);
}

/// Lengths that differ by less than this are equal but for round-off, near a shape of this extent.
template <int Dim>
double round_off(const Bounds<Dim>& bounds) {
  return 2e-14 * (norm(bounds.low) + norm(bounds.high));
}

/// A zero vector stays zero.
template <int Dim>
Vec<Dim> normalised(const Vec<Dim>& vector) {
  const double length = norm(vector);
  return length > 0 ? vector / length : vector;
}

}  // namespace ghostcell::shapes
