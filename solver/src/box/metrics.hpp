// The coefficients of the central differences, as one table per axis.
#pragma once

#include <vector>

#include "ghostcell/solver/problem.hpp"
#include "solver/kernels/pack.hpp"
#include "solver/src/box/layout.hpp"
#include "solver/src/box/wide_axis.hpp"

namespace ghostcell {

/// A number for each stored cell of an axis, with room to read a whole pack at the last one.
struct AxisTable {
  int first = 0;
  std::vector<double> values;

  const double& operator[](int i) const { return values[i - first]; }
  double& operator[](int i) { return values[i - first]; }
};

/// What the step's main loops need along one axis for one pack of cells, side by side so that one
/// register finds it all. The names are those of AxisMetrics.
struct PackMetrics {
  Pack laplace_below;
  Pack laplace_above;
  Pack inverse_width;
  Pack gradient_below;
  Pack gradient_above;
  Pack face_gradient;
  Pack face_weight;
  /// The face's mean of G p less its own gradient, from the jumps of p across the face before it,
  /// itself and the face after it.
  std::array<Pack, 3> rhie_chow;
};

/// With below = q[i] - q[i-1] and above = q[i+1] - q[i], and face i under cell i:
struct AxisMetrics {
  AxisTable width;
  AxisTable inverse_width;
  AxisTable laplace_below;  ///< d2q/dx2 = laplace_above * above - laplace_below * below
  AxisTable laplace_above;
  AxisTable gradient_below;  ///< dp/dx = gradient_below * below + gradient_above * above,
  AxisTable gradient_above;  ///< one-sided at a side where the pressure is not given
  AxisTable slope_below;     ///< dq/dx = slope_below * below + slope_above * above
  AxisTable slope_above;
  AxisTable face_weight;    ///< q on the face = q[i-1] + face_weight * below
  AxisTable face_gradient;  ///< dp/dx on the face = face_gradient * below; 0 at such a side
  std::vector<PackMetrics> packs{};  ///< from the first owned cell
  // Only with order 4, where all of the above are those of the control axis:
  std::array<AxisTable, 3> wide_slope{};  ///< a face's weights on the jumps across three faces
  AxisTable inverse_gap{};                ///< of the distance between the values at a face
  std::array<bool, 2> one_sided{};        ///< see WideAxis

  const AxisTable& laplace(int direction) const {
    return direction < 0 ? laplace_below : laplace_above;
  }
  const AxisTable& gradient(int direction) const {
    return direction < 0 ? gradient_below : gradient_above;
  }
};

/// For the cells `begin` up to `end`, the first and last of which are halo. The lanes of a pack
/// lie `lane_step` cells apart: 1 along the rows, and 0 across them.
AxisMetrics axis_metrics(const Axis& axis, int begin, int end, SideType low, SideType high,
                         int lane_step);
void add_wide_metrics(AxisMetrics& metrics, const Axis& axis, SideType low, SideType high);

/// The lines of the diffusion step have three points. With order 4 the explicit part is stiffer
/// than that and the one-sided rules need damping, so long steps take more than Crank-Nicolson's
/// half. `number` is the stage's length times the diffusivity over the squared width.
inline double implicit_share(int order, double number) {
  return order == 2 ? 0.5 : std::max(0.5, 1 - 0.7 / number);
}

/// Likewise for the cubic at a one-sided side: the factor on that face's coupling in the lines.
inline double side_stiffening(const AxisMetrics& metrics, int direction, double coupling) {
  return metrics.one_sided[direction > 0 ? 1 : 0] ? std::max(1.0, 2.6 - 0.24 / coupling) : 1;
}

}  // namespace ghostcell
