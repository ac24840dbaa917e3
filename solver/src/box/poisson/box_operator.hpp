// The Laplacian of the box without its bodies. A 2D box is a 3D one of a single layer, so the
// pressure's solvers need not know the dimension.
#pragma once

#include <algorithm>
#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

/// Relative differences below this come from the rounding of the nodes, and break no symmetry.
inline constexpr double node_round_off = 1e-11;

/// The second difference along one axis. The flux through face i, which lies before cell i, is
/// its conductance times the jump of phi. Beyond an end that is not periodic phi is zero.
struct AxisOperator {
  std::vector<double> widths{1};
  std::vector<double> conductances{0, 0};
  bool periodic = false;

  int cells() const { return static_cast<int>(widths.size()); }
  bool sealed() const { return periodic || conductances.front() + conductances.back() == 0; }
  bool mirror_symmetric() const {
    const auto close = [](double a, double b) { return std::abs(a - b) <= node_round_off * a; };
    return std::equal(widths.begin(), widths.end(), widths.rbegin(), close) &&
           close(conductances.front(), conductances.back());
  }
  /// The cell beyond a face, or -1 at an end.
  int neighbour(int cell, int direction) const {
    const int next = cell + direction;
    if (periodic) return (next + cells()) % cells();
    return next < cells() ? next : -1;
  }
  /// The weight of that cell in the Laplacian.
  double weight(int cell, int direction) const {
    return conductances[direction > 0 ? cell + 1 : cell] / widths[cell];
  }
  double diagonal(int cell) const { return weight(cell, -1) + weight(cell, 1); }
};

struct BoxOperator : PerAxis<AxisOperator, 3> {
  /// If so, a constant is a solution, and a source must have no mean.
  bool sealed() const { return (*this)[0].sealed() && (*this)[1].sealed() && (*this)[2].sealed(); }
};

/// A rank's part of a field. Rows run along y.
using BoxView = FieldView<3>;

/// An Index or strides of any dimension, with a z.
template <class T, std::size_t Dim>
PerAxis<T, 3> with_z(const std::array<T, Dim>& values, T z = 0) {
  return {values[0], values[1], Dim == 3 ? values[Dim - 1] : z};
}

}  // namespace ghostcell
