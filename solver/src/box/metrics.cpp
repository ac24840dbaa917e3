#include "solver/src/box/metrics.hpp"

namespace ghostcell {
namespace {

PackMetrics pack_metrics(const AxisMetrics& metrics, int i, int lane_step) {
  const auto pack = [&](const AxisTable& table, int shift = 0) {
    return lane_step == 0 ? broadcast(table[i + shift]) : load(&table[i + shift]);
  };
  const Pack weight = pack(metrics.face_weight);
  return {pack(metrics.laplace_below),
          pack(metrics.laplace_above),
          pack(metrics.inverse_width),
          pack(metrics.gradient_below),
          pack(metrics.gradient_above),
          pack(metrics.face_gradient),
          weight,
          {(1 - weight) * pack(metrics.gradient_below, -1),
           (1 - weight) * pack(metrics.gradient_above, -1) + weight * pack(metrics.gradient_below) -
               pack(metrics.face_gradient),
           weight * pack(metrics.gradient_above)}};
}

}  // namespace

AxisMetrics axis_metrics(const Axis& axis, int begin, int end, SideType low, SideType high,
                         int lane_step) {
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
  for (int i = begin + 1; i < end; i += lane_step == 0 ? 1 : lanes)
    metrics.packs.push_back(pack_metrics(metrics, i, lane_step));
  return metrics;
}

void add_wide_metrics(AxisMetrics& metrics, const Axis& axis, SideType low, SideType high) {
  constexpr int margin = 2;
  const WideAxis wide(axis, low, high);
  const AxisTable zeros{metrics.width.first - margin,
                        std::vector<double>(metrics.width.values.size() + 2 * margin)};
  metrics.wide_slope = {zeros, zeros, zeros};
  metrics.inverse_gap = zeros;
  metrics.one_sided = {wide.is_one_sided(-1), wide.is_one_sided(1)};
  for (int i = zeros.first; i < zeros.first + std::ssize(zeros.values); ++i) {
    const int face = axis.periodic() ? axis.wrap(i) : std::clamp(i, -1, axis.cells() + 1);
    const std::array places{axis.centre(face - 2), axis.centre(face - 1), axis.centre(face),
                            axis.centre(face + 1)};
    const std::array slope = wide.rule(face).weights(places, true);
    metrics.wide_slope[0][i] = -slope[0];
    metrics.wide_slope[1][i] = slope[2] + slope[3];
    metrics.wide_slope[2][i] = slope[3];
    metrics.inverse_gap[i] = 1 / (places[2] - places[1]);
  }
}

}  // namespace ghostcell
