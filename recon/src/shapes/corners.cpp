// Which points of an outline are corners. The angle alone cannot tell: the round nose of a thin,
// coarse airfoil turns by more at one point than a square does. No threshold is a round number,
// so that regular shapes do not sit on one, where round-off would break their symmetry.
#include <algorithm>
#include <numbers>

#include "recon/src/shapes/polygon.hpp"

namespace ghostcell::shapes {
namespace {

constexpr double one_degree = std::numbers::pi / 180;
constexpr double sharp_turn = 35.1 * one_degree;      // a corner, unless part of a round nose
constexpr double sharpest_nose = 134.1 * one_degree;  // always a corner
constexpr double slightest_kink = 1.9 * one_degree;   // less may be the rounding of the numbers
constexpr double kink_contrast = 7.9;                 // a kink's turn over that of its neighbours
constexpr double straight_side_contrast = 4.1;        // its length over that of its neighbours
constexpr double broken_spacing = 20.1;               // a spline would swing across such a jump
constexpr int longest_nose = 3;                       // in sharp points
constexpr int fewest_curve_points = 3;                // between two corners

class CornerFinder {
 public:
  explicit CornerFinder(const Polygon& polygon)
      : count_(static_cast<int>(polygon.size())), corner_(count_) {
    for (int i = 0; i < count_; ++i) {
      const Vec<2> ahead = polygon[wrap(i + 1)] - polygon[i];
      turn_.push_back(angle_between(polygon[i] - polygon[wrap(i - 1)], ahead));
      length_.push_back(norm(ahead));
    }
  }

  std::vector<bool> find() {
    mark(&CornerFinder::is_sharp_corner);
    mark(&CornerFinder::is_kink);
    mark(&CornerFinder::ends_straight_side);
    mark(&CornerFinder::is_on_short_stretch);
    return corner_;
  }

 private:
  int wrap(int i) const { return (i % count_ + count_) % count_; }
  double turn(int i) const { return turn_[wrap(i)]; }
  /// Of the side from point i to point i + way.
  double length(int i, int way) const { return length_[wrap(way > 0 ? i : i - 1)]; }
  double curvature(int i) const { return turn(i) / (length(i, 1) + length(i, -1)); }
  bool sharp(int i) const { return std::abs(turn(i)) > sharp_turn; }
  bool corner(int i) const { return corner_[wrap(i)]; }

  /// A rule sees only the corners of earlier rules, so the order of the points does not matter.
  void mark(bool (CornerFinder::*rule)(int) const) {
    std::vector<bool> marked = corner_;
    for (int i = 0; i < count_; ++i) marked[i] = corner_[i] || (this->*rule)(i);
    corner_ = marked;
  }

  /// From a round nose the curvature dies away by degrees; from a corner it drops at once.
  bool eases_off(int i, int way) const {
    int last = i;
    for (; sharp(last + way); last += way) {
      const bool flat_base = length(last, way) > 2.1 * length(last + way, way);
      if (flat_base || turn(last + way) * turn(i) < 0) return false;
      if (std::abs(last + way - i) == longest_nose) return false;
    }
    const double next = curvature(last + way) / curvature(last);
    const double after = curvature(last + 2 * way) / curvature(last);
    if (sharp(last + 2 * way) || turn(last + way) / turn(last) < 1 / 12.1) return false;
    return next > 0.51 || next > 1.3 * std::abs(after);
  }

  bool is_sharp_corner(int i) const {
    if (std::abs(turn(i)) > sharpest_nose) return true;
    return sharp(i) && !(eases_off(i, 1) && eases_off(i, -1));
  }

  bool is_kink(int i) const {
    if (sharp(i) || std::abs(turn(i)) < slightest_kink) return false;
    const auto stands_out = [&](int other) {
      return corner(other) || std::abs(turn(i)) > kink_contrast * std::abs(turn(other));
    };
    const auto is_straight = [&](int way) {
      return std::abs(turn(i + way)) + std::abs(turn(i + 2 * way)) < 1e-3 * std::abs(turn(i));
    };
    return (stands_out(i - 1) && stands_out(i + 1)) || is_straight(1) || is_straight(-1);
  }

  bool ends_straight_side(int i) const {
    return std::ranges::any_of(std::array{1, -1}, [&](int way) {
      const double side = length(i, way);
      if (side > broken_spacing * length(i, -way)) return true;
      return side > straight_side_contrast * length(i, -way) &&
             (corner(i + way) || side > straight_side_contrast * length(i + way, way));
    });
  }

  bool is_on_short_stretch(int i) const {
    int points = 1;
    for (const int way : {1, -1}) {
      for (int j = i + way; !corner(j) && points < fewest_curve_points; j += way) ++points;
    }
    return points < fewest_curve_points;
  }

  int count_;
  std::vector<bool> corner_;
  std::vector<double> turn_;
  std::vector<double> length_;
};

}  // namespace

std::vector<bool> find_corners(const Polygon& polygon) { return CornerFinder(polygon).find(); }

}  // namespace ghostcell::shapes
