// Conservative differences of fourth order along one axis.
//
// Values lie at the grid's centres. Each face has a rule L, a linear function of the values near
// it, such that (L above - L below) / width is the derivative at the centre between. The widths are
// those of the control axis, whose nodes are L(x). With the cells a, b | c, d round a face,
//
//   L(f) = (7 (b + c) - (a + d)) / 12.
//
// A side that gives the velocity has L(f) = f. Its next two faces and three widths bridge the gap,
// as in the Euler-Maclaurin formula. At any other side the cells are mirrored.
#pragma once

#include <span>

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// A rule, by what it gives for the second and third powers of x - place.
struct FaceRule {
  double place = 0;
  double square = 0;
  double cube = 0;

  /// Its weights on up to four values at these places, for their polynomial or for its slope.
  std::array<double, 4> weights(std::span<const double> places, bool of_slope = false) const;
};

class WideAxis {
 public:
  WideAxis(const Axis& axis, SideType low, SideType high);

  /// Whether the low (-1) or the high (+1) side has the one-sided rules.
  bool is_one_sided(int direction) const { return one_sided_[direction > 0 ? 1 : 0]; }
  /// Whether the face under cell i has such a rule.
  bool has_own_rule(int i) const;
  FaceRule rule(int i) const;
  /// Throws BadInput if the widths change too abruptly for one.
  Axis control_axis() const;

 private:
  FaceRule inner_rule(int i) const;
  FaceRule one_sided_rule(int i, int direction) const;

  const Axis& axis_;
  std::array<bool, 2> one_sided_{};
};

/// The cells over which the fluxes balance.
template <int Dim>
Axis control_axis(const Problem<Dim>& problem, const Grid<Dim>& grid, int a) {
  if (problem.order == 2) return grid[a];
  return WideAxis(grid[a], problem.sides[2 * a].type, problem.sides[2 * a + 1].type).control_axis();
}

}  // namespace ghostcell
