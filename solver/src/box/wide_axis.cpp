#include "solver/src/box/wide_axis.hpp"

#include "solver/src/box/domain.hpp"
#include "solver/src/point_text.hpp"

namespace ghostcell {

std::array<double, 4> FaceRule::weights(std::span<const double> places, bool of_slope) const {
  const std::array moments =
      of_slope ? std::array{0.0, 1.0, 0.0, 3 * square} : std::array{1.0, 0.0, square, cube};
  std::array<double, 4> found{};
  for (std::size_t k = 0; k < places.size(); ++k) {
    std::array<double, 4> lagrange{1};  // its coefficients, in powers of x - place
    for (std::size_t other = 0; other < places.size(); ++other) {
      for (int power = 3; power >= 0 && other != k; --power) {
        lagrange[power] =
            ((power > 0 ? lagrange[power - 1] : 0) - (places[other] - place) * lagrange[power]) /
            (places[k] - places[other]);
      }
    }
    for (int power = 0; power < 4; ++power) found[k] += moments[power] * lagrange[power];
  }
  return found;
}

WideAxis::WideAxis(const Axis& axis, SideType low, SideType high) : axis_(axis) {
  constexpr int room = 8;
  if (axis.cells() >= room) one_sided_ = {gives_velocity(low), gives_velocity(high)};
}

bool WideAxis::has_own_rule(int i) const {
  return (one_sided_[0] && i >= 0 && i < 3) ||
         (one_sided_[1] && i <= axis_.cells() && i > axis_.cells() - 3);
}

FaceRule WideAxis::rule(int i) const {
  return has_own_rule(i) ? one_sided_rule(i, i < 3 ? -1 : 1) : inner_rule(i);
}

FaceRule WideAxis::inner_rule(int i) const {
  const auto jump = [&](int reach) { return axis_.width(i + reach - 1) - axis_.width(i - reach); };
  FaceRule rule{axis_.node(i) + (5 * jump(1) - jump(2)) / 24};
  for (int k = -2; k < 2; ++k) {
    const double x = axis_.centre(i + k) - rule.place;
    const double weight = k == -2 || k == 1 ? -1.0 / 12 : 7.0 / 12;
    rule.square += weight * x * x;
    rule.cube += weight * x * x * x;
  }
  return rule;
}

// The three widths integrate the slope of any cubic from the side to the first inner rule.
FaceRule WideAxis::one_sided_rule(int i, int direction) const {
  const int last = direction < 0 ? 0 : axis_.cells();
  const double side = axis_.node(last);
  const FaceRule inner = inner_rule(last - 3 * direction);
  const double length = inner.place - side;
  const std::array<double, 3> integrals{
      length, (length * length + inner.square) / 2,
      (length * length * length + 3 * length * inner.square + inner.cube) / 3};
  std::array<double, 3> x{};
  for (int k = 0; k < 3; ++k) x[k] = axis_.centre(direction < 0 ? k : last - 1 - k) - side;
  double place = 0;
  double square = 0;  // about the side
  double cube = 0;
  for (int k = 0; k < std::abs(i - last); ++k) {
    const double one = x[(k + 1) % 3];
    const double other = x[(k + 2) % 3];
    const double width =
        (integrals[2] - (one + other) * integrals[1] + one * other * integrals[0]) /
        ((x[k] - one) * (x[k] - other));
    place += width;
    square += 2 * width * x[k];
    cube += 3 * width * x[k] * x[k];
  }
  return {side + place, square - place * place,
          cube - 3 * place * square + 2 * place * place * place};
}

Axis WideAxis::control_axis() const {
  std::vector<double> nodes = axis_.nodes();
  for (int i = axis_.periodic() ? 0 : 1; i < axis_.cells(); ++i) nodes[i] = rule(i).place;
  if (axis_.periodic()) nodes.back() += nodes.front() - axis_.low();
  for (int i = 0; i < axis_.cells(); ++i) {
    if (nodes[i + 1] - nodes[i] > axis_.width(i) / 2) continue;
    throw BadInput("the cells' widths jump too much near " + short_text(axis_.centre(i)) +
                   " for order 4; make the grid smoother, or use order 2");
  }
  return Axis(std::move(nodes), axis_.periodic());
}

}  // namespace ghostcell
