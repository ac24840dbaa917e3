// One piece of an outline: a cubic Bezier curve, for t from 0 to 1, with the solid on its left.
#pragma once

#include "recon/src/shapes/nearest_foot.hpp"

namespace ghostcell::shapes {

struct Cubic {
  std::array<Vec<2>, 4> control;

  /// From its ends and its derivatives there.
  static Cubic hermite(const Vec<2>& start, const Vec<2>& end, const Vec<2>& start_slope,
                       const Vec<2>& end_slope) {
    return {{start, start + start_slope / 3, end - end_slope / 3, end}};
  }

  Vec<2> at(double t) const;
  Vec<2> slope(double t) const;
  /// The smallest box round the curve.
  Bounds<2> bounds() const;
  /// Offers both ends, and every local minimum of the distance from x.
  void offer_feet(const Vec<2>& x, NearestFoot<2>& nearest) const;
};

}  // namespace ghostcell::shapes
