#include "solver/src/box/metrics.hpp"

namespace ghostcell {

AxisMetrics axis_metrics(const Axis& axis, int begin, int end, SideType low, SideType high) {
  const AxisTable zeros{begin, std::vector<double>(end - begin + row_alignment)};
  AxisMetrics metrics{zeros, zeros, zeros, zeros, zeros, zeros, zeros, zeros, zeros, zeros};
  const auto has_no_pressure = [&](int face) {
    const auto lacks_pressure = [](SideType type) {
      return type != SideType::outflow && type != SideType::periodic;
    };
    return (face == 0 && lacks_pressure(low)) || (face == axis.cells() && lacks_pressure(high));
  };
  // From the widths of the cells in the grid, so that a periodic image has the very same numbers.
  const auto width = [&](int i) { return axis.width(axis.periodic() ? axis.wrap(i) : i); };
  for (int i = begin; i < end; ++i) {
    const double below = (width(i - 1) + width(i)) / 2;
    const double above = (width(i) + width(i + 1)) / 2;
    const double share = has_no_pressure(i) || has_no_pressure(i + 1) ? 1 : 0.5;
    metrics.width[i] = width(i);
    metrics.inverse_width[i] = 1 / width(i);
    metrics.laplace_below[i] = 1 / (width(i) * below);
    metrics.laplace_above[i] = 1 / (width(i) * above);
    metrics.gradient_below[i] = has_no_pressure(i) ? 0 : share / below;
    metrics.gradient_above[i] = has_no_pressure(i + 1) ? 0 : share / above;
    metrics.slope_below[i] = 0.5 / below;
    metrics.slope_above[i] = 0.5 / above;
    metrics.face_weight[i] = width(i - 1) / 2 / below;
    metrics.face_gradient[i] = has_no_pressure(i) ? 0 : 1 / below;
  }
  return metrics;
}

}  // namespace ghostcell
