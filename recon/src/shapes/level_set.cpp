#include "recon/src/shapes/level_set.hpp"

#include <utility>

namespace ghostcell::shapes {

/// The wall as a height h over a plane through one of its points. In 2D the second tangent is zero.
template <int Dim>
struct LevelSet<Dim>::Patch {
  Vec<Dim> outwards;
  std::array<Vec<Dim>, 2> tangents{};
  Vec<2> slope{};
  std::array<Vec<2>, 2> hessian{};

  Vec<2> slope_at(const Vec<2>& s) const { return slope + s[0] * hessian[0] + s[1] * hessian[1]; }
  Vec<Dim> offset_at(const Vec<2>& s) const {
    return s[0] * tangents[0] + s[1] * tangents[1] + dot(slope + slope_at(s), s) / 2 * outwards;
  }
  Vec<Dim> normal_at(const Vec<2>& s) const {
    const Vec<2> rise = slope_at(s);
    Vec<Dim> normal = normalised(outwards - rise[0] * tangents[0] - rise[1] * tangents[1]);
    for (double& component : normal) {
      if (std::abs(component) < 1e-9) component = 0;  // the noise of the differences
    }
    return normal;
  }

  /// Newton's step in the plane towards the least distance from the point at `offset`.
  std::optional<Vec<2>> step_towards(const Vec<Dim>& offset) const {
    const double above = dot(offset, outwards);
    const Vec<2> pull = Vec<2>{dot(offset, tangents[0]), dot(offset, tangents[1])} + above * slope;
    const Vec<2> first = Vec<2>::unit(0) + slope[0] * slope - above * hessian[0];
    const Vec<2> second = Vec<2>::unit(1) + slope[1] * slope - above * hessian[1];
    const double determinant = cross(first, second)[2];
    if (!(first[0] > 1e-3 && determinant > 1e-3 * first[0])) return std::nullopt;
    return Vec<2>{cross(pull, second)[2], cross(first, pull)[2]} / determinant;
  }
};

template <int Dim>
LevelSet<Dim>::LevelSet(LevelFunction<Dim> function, const Bounds<Dim>& bounds, double cell)
    : function_(std::move(function)),
      bounds_(bounds),
      cell_(cell),
      step_((Dim == 2 ? 5e-3 : 1e-3) * cell) {}

template <int Dim>
double LevelSet<Dim>::operator()(const Vec<Dim>& x) const {
  constexpr double largest = 1e150;
  Vec<Dim> within;
  for (int a = 0; a < Dim; ++a) within[a] = std::clamp(x[a], bounds_.low[a], bounds_.high[a]);
  const double given = function_(within);
  const double value = std::isnan(given) ? largest : std::clamp(given, -largest, largest);
  return within == x ? value : std::abs(value);
}

// False position, kept off the ends so that both close in, with a halving when it is slow.
template <int Dim>
Vec<Dim> LevelSet<Dim>::crossing(const Vec<Dim>& from, const Vec<Dim>& to) const {
  const double least = 2e-16 * (norm(from) + norm(to) + cell_) / norm(to - from);
  const auto point_at = [&](double share) { return from + share * (to - from); };
  std::array<double, 2> end{0, 1};
  std::array<double, 2> value{(*this)(from), (*this)(to)};
  const auto false_position = [&] {
    return value[0] == value[1] ? end[0]
                                : end[0] + (end[1] - end[0]) * value[0] / (value[0] - value[1]);
  };
  for (int round = 1; end[1] - end[0] > 2 * least; ++round) {
    const double share = round > 3 && round % 2 == 0
                             ? (end[0] + end[1]) / 2
                             : std::max(end[0] + least, std::min(false_position(), end[1] - least));
    const double found = (*this)(point_at(share));
    const int side = (found < 0) == (value[0] < 0) ? 0 : 1;
    end[side] = share;
    value[side] = found;
  }
  return point_at(false_position());
}

template <int Dim>
std::optional<double> LevelSet<Dim>::height(const Vec<Dim>& x, const Vec<Dim>& outwards,
                                            double near, double far) const {
  const bool inside = (*this)(x) < 0;
  for (double reach = near; reach <= far; reach *= 4) {
    const Vec<Dim> beyond = x + (inside ? reach : -reach) * outwards;
    if (((*this)(beyond) < 0) != inside) return dot(crossing(x, beyond) - x, outwards);
  }
  return std::nullopt;
}

template <int Dim>
auto LevelSet<Dim>::patch_at(const Vec<Dim>& point, const Vec<Dim>& outwards) const
    -> std::optional<Patch> {
  Patch patch{outwards};
  if constexpr (Dim == 2) {
    patch.tangents[0] = {-outwards[1], outwards[0]};
  } else {
    patch.tangents[0] =
        normalised(cross(outwards, Vec<3>::unit(std::abs(outwards[0]) < 0.6 ? 0 : 1)));
    patch.tangents[1] = cross(outwards, patch.tangents[0]);
  }
  const auto height_at = [&](const Vec<Dim>& way) {
    return height(point + step_ * way, outwards, step_ / 16, 32 * step_).value_or(infinity);
  };
  Vec<2> ahead;
  for (int t = 0; t < Dim - 1; ++t) {
    ahead[t] = height_at(patch.tangents[t]);
    const double behind = height_at(-patch.tangents[t]);
    patch.slope[t] = (ahead[t] - behind) / (2 * step_);
    patch.hessian[t][t] = (ahead[t] + behind) / (step_ * step_);
  }
  if constexpr (Dim == 3) {
    patch.hessian[0][1] = patch.hessian[1][0] =
        (height_at(patch.tangents[0] + patch.tangents[1]) - ahead[0] - ahead[1]) / (step_ * step_);
  }
  const double curvature = (norm(patch.hessian[0]) + norm(patch.hessian[1])) /
                           std::pow(1 + dot(patch.slope, patch.slope), 1.5);
  if (!(curvature * cell_ < 4)) return std::nullopt;
  return patch;
}

template <int Dim>
Vec<Dim> LevelSet<Dim>::uphill(const Vec<Dim>& point, double reach) const {
  Vec<Dim> rise;
  for (int a = 0; a < Dim; ++a) {
    rise[a] =
        (*this)(point + reach * Vec<Dim>::unit(a)) - (*this)(point - reach * Vec<Dim>::unit(a));
  }
  const double steepest = std::max(std::ranges::max(rise), -std::ranges::min(rise));
  return steepest > 0 ? normalised(rise / steepest) : rise;
}

template <int Dim>
std::optional<Vec<Dim>> LevelSet<Dim>::normal(const Vec<Dim>& point) const {
  const Vec<Dim> outwards = uphill(point, step_);
  if (norm(outwards) == 0) return std::nullopt;
  const std::optional<Patch> patch = patch_at(point, outwards);
  return patch ? std::optional(patch->normal_at({})) : std::nullopt;
}

template <int Dim>
std::optional<WallPoint<Dim>> LevelSet<Dim>::foot(const Vec<Dim>& x,
                                                  const WallPoint<Dim>& rough) const {
  Vec<Dim> point = rough.point;
  Vec<Dim> outwards = rough.normal;
  for (int round = 0; round < 10; ++round) {
    const std::optional<double> above = height(point, outwards, step_, 2 * cell_);
    if (!above) break;
    point += *above * outwards;
    const std::optional<Patch> patch = patch_at(point, outwards);
    if (!patch) break;
    std::optional<Vec<2>> step = patch->step_towards(x - point);
    if (!step) break;
    const double length = norm(*step);
    if (length > cell_) *step *= cell_ / length;
    point += patch->offset_at(*step);
    outwards = patch->normal_at(*step);
    if (length < step_ / 10 && norm(patch->slope) < 1e-3) {
      const double distance = dot(x - point, outwards);
      return WallPoint<Dim>{point, outwards, distance};
    }
  }
  return std::nullopt;
}

template class LevelSet<2>;
template class LevelSet<3>;

}  // namespace ghostcell::shapes
