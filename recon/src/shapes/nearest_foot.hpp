// From the nearest points of a wall's pieces to the nearest point of the wall, with its sign.
#pragma once

#include <vector>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell::shapes {

/// A point of one piece, a curve or a triangle, that is locally nearest to x.
template <int Dim>
struct Foot {
  Vec<Dim> point;
  Vec<Dim> normal;    ///< of the piece
  int freedom = 0;    ///< 0 at a vertex, 1 along a curve or an edge, 2 within a triangle
  double weight = 1;  ///< the angle that the piece takes up round the point
  double distance = 0;
};

/// At an edge or a vertex no single piece tells inside from outside, but the angle-weighted mean
/// of their normals does. All those pieces tie for the distance, so they are found with no table
/// of neighbours, and triangles without area do no harm.
template <int Dim>
class NearestFoot {
 public:
  NearestFoot(const Vec<Dim>& x, const Bounds<Dim>& bounds)
      : x_(x), centre_((bounds.low + bounds.high) / 2), tie_(round_off(bounds) + 1e-14 * norm(x)) {}

  double tie() const { return tie_; }
  /// Feet further than this from x do not matter.
  double reach() const { return least_ + tie_; }

  void offer(Foot<Dim> foot) {
    foot.distance = norm(x_ - foot.point);
    if (foot.distance > reach()) return;
    if (foot.distance < least_) {
      least_ = foot.distance;
      std::erase_if(tied_, [&](const Foot<Dim>& other) { return other.distance > reach(); });
    }
    tied_.push_back(foot);
  }

  WallPoint<Dim> wall_point() const {
    if (tied_.empty()) return {x_, Vec<Dim>::unit(0), infinity};  // x is not finite
    const Foot<Dim>& foot = choose();
    Vec<Dim> mean;
    bool smooth = true;
    for (const Foot<Dim>& other : tied_) {
      if (norm(other.point - foot.point) > 4 * tie_) continue;
      mean += other.weight * other.normal;
      smooth = smooth && norm(other.normal - foot.normal) < 1e-10;
    }
    const Vec<Dim> offset = x_ - foot.point;
    if (smooth || foot.distance <= 4 * tie_) {
      const Vec<Dim> normal = norm(mean) > 0 ? normalised(mean) : foot.normal;
      return {foot.point, normal, dot(offset, normal)};
    }
    const double distance = dot(offset, mean) < 0 ? -foot.distance : foot.distance;
    return {foot.point, offset / distance, distance};
  }

 private:
  /// Distance is flat at its minimum, so feet this far apart along one wall can tie.
  double blur() const { return 2 * std::sqrt(least_ * tie_) + 4 * tie_; }

  /// Between equally near walls, an order that mirror images of x agree on where they can.
  bool precedes(const Vec<Dim>& one, const Vec<Dim>& other) const {
    for (const Vec<Dim>& origin : {x_, centre_}) {
      for (int a = 0; a < Dim; ++a) {
        const double lead = std::abs(one[a] - origin[a]) - std::abs(other[a] - origin[a]);
        if (std::abs(lead) > blur()) return lead > 0;
      }
    }
    for (int a = 0; a < Dim; ++a) {
      if (std::abs(one[a] - other[a]) > blur()) return one[a] > other[a];
    }
    return false;
  }

  const Foot<Dim>& choose() const {
    const Foot<Dim>* best = &tied_.front();
    for (const Foot<Dim>& foot : tied_) {
      if (&foot != best && precedes(foot.point, best->point)) best = &foot;
    }
    // A true minimum within a piece beats the end of its neighbour.
    const Vec<Dim> place = best->point;
    for (const Foot<Dim>& foot : tied_) {
      const bool better = foot.freedom > best->freedom ||
                          (foot.freedom == best->freedom && foot.distance < best->distance);
      if (better && norm(foot.point - place) <= 2 * blur()) best = &foot;
    }
    return *best;
  }

  Vec<Dim> x_;
  Vec<Dim> centre_;
  double tie_;
  double least_ = infinity;
  std::vector<Foot<Dim>> tied_;
};

}  // namespace ghostcell::shapes
