#include "recon/src/solid.hpp"

#include <algorithm>
#include <limits>

namespace ghostcell::detail {
namespace {

constexpr double no_wall = std::numeric_limits<double>::infinity();

template <int Dim>
double tie_tolerance(const Grid<Dim>& grid) {
  double finest = no_wall;
  double farthest = 0;
  for (const Axis& axis : grid.axes) {
    for (int i = 0; i < axis.cells(); ++i) finest = std::min(finest, axis.width(i));
    farthest = std::max({farthest, std::abs(axis.low()), std::abs(axis.high())});
  }
  return 1e-9 * finest + 4 * std::numeric_limits<double>::epsilon() * farthest;
}

/// The periods by which a shape comes within half a period of the domain.
template <int Dim>
std::vector<Vec<Dim>> image_shifts(const Grid<Dim>& grid, const Bounds<Dim>& bounds) {
  std::vector<Vec<Dim>> shifts(1);
  for (int a = 0; a < Dim; ++a) {
    const double extent = bounds.high[a] - bounds.low[a];
    if (!grid[a].periodic() || !std::isfinite(extent)) continue;
    const double period = grid[a].length();
    const double apart = (grid[a].low() + grid[a].high() - bounds.low[a] - bounds.high[a]) / 2;
    std::vector<Vec<Dim>> repeated;
    for (int k = -2; k <= 2; ++k) {
      const double move = (std::round(apart / period) + k) * period;
      if (std::abs(move - apart) > period + extent / 2) continue;
      for (const Vec<Dim>& shift : shifts) repeated.push_back(shift + move * Vec<Dim>::unit(a));
    }
    shifts = std::move(repeated);
  }
  std::stable_sort(shifts.begin(), shifts.end(), [](const Vec<Dim>& one, const Vec<Dim>& other) {
    return dot(one, one) < dot(other, other);
  });
  return shifts;
}

template <int Dim>
double distance_to_bounds(const Bounds<Dim>& bounds, const Vec<Dim>& x) {
  Vec<Dim> beyond;
  for (int a = 0; a < Dim; ++a) {
    beyond[a] = std::max({bounds.low[a] - x[a], x[a] - bounds.high[a], 0.0});
  }
  return norm(beyond);
}

}  // namespace

template <int Dim>
Solid<Dim>::Solid(const Grid<Dim>& grid, const std::vector<Body<Dim>>& bodies)
    : tolerance_(tie_tolerance(grid)) {
  std::vector<Bounds<Dim>> boxes;
  for (const Body<Dim>& body : bodies) {
    const Bounds<Dim> bounds = body.shape->bounds();
    const Placed& placed = bodies_.emplace_back(Placed{&body, bounds, image_shifts(grid, bounds)});
    const auto number = static_cast<int>(bodies_.size()) - 1;
    if (bodies.size() == 1 || body.fluid_inside || !std::isfinite(norm(bounds.high - bounds.low))) {
      everywhere_.push_back(number);
      continue;
    }
    for (const Vec<Dim>& shift : placed.shifts) {
      boxes.push_back({bounds.low + shift, bounds.high + shift});
      boxed_.push_back(number);
    }
  }
  if (!boxes.empty()) tree_.emplace(std::move(boxes));
}

template <int Dim>
WallPoint<Dim> Solid<Dim>::nearest_image(const Placed& placed, const Vec<Dim>& x,
                                         double within) const {
  WallPoint<Dim> best{x, {}, no_wall};
  for (const Vec<Dim>& shift : placed.shifts) {
    const double worth_asking = std::max(std::min(within, best.distance), 0.0);
    if (distance_to_bounds(placed.bounds, x - shift) > worth_asking) continue;
    const WallPoint<Dim> wall = placed.body->shape->nearest(x - shift);
    if (wall.distance < best.distance - tolerance_) {
      best = {wall.point + shift, wall.normal, wall.distance};
    }
  }
  return best;
}

template <int Dim>
Contact<Dim> Solid<Dim>::nearest(const Vec<Dim>& x) const {
  Contact<Dim> best{{x, {}, no_wall}, 0};
  // A tie goes to the first body. Returns the distance beyond which no other can matter.
  const auto ask = [&](int body) {
    const bool hollow = bodies_[body].body->fluid_inside;
    WallPoint<Dim> wall =
        nearest_image(bodies_[body], x, hollow ? no_wall : best.distance + tolerance_);
    if (hollow) wall = {wall.point, -wall.normal, -wall.distance};
    if (wall.distance < best.distance + (body < best.body ? tolerance_ : -tolerance_))
      best = {wall, body};
    return std::max(best.distance, 0.0) + tolerance_;
  };
  for (const int body : everywhere_) ask(body);
  if (tree_) tree_->search(x, [&](int piece) { return ask(boxed_[piece]); });
  return best;
}

template <int Dim>
bool Solid<Dim>::is_clear(const Vec<Dim>& x, const Contact<Dim>& wall) const {
  const Vec<Dim> nudge = 1000 * tolerance_ * wall.normal;
  // A step away from this wall is a step towards any other that is as near.
  if (dot(nearest(holds(wall) ? x - nudge : x + nudge).normal, wall.normal) < 0.98) return false;
  const bool alone = bodies_.size() == 1 && bodies_[0].shifts.size() == 1;
  return alone || (!holds(nearest(wall.point + nudge)) && holds(nearest(wall.point - nudge)));
}

template <int Dim>
auto Solid<Dim>::last_outside(const Sample& from, const Sample& to, int depth) const
    -> std::optional<Sample> {
  const Vec<Dim> step = to.x - from.x;
  const double length = norm(step);
  if (!holds(to.wall)) {
    if (from.wall.distance + to.wall.distance > length + 2 * tolerance_) return std::nullopt;
    // Along a wall the distances prove nothing. Past eighths, follow only a dip in the distance.
    const double level = 1e-9 * length;
    const bool dips = dot(from.wall.normal, step) < -level && dot(to.wall.normal, step) > level;
    if (length < tolerance_ || (depth >= 3 && !dips)) return std::nullopt;
  } else if (length < tolerance_) {
    return from;
  }
  const Vec<Dim> halfway = (from.x + to.x) / 2;
  const Sample middle{halfway, nearest(halfway)};
  const std::optional<Sample> early = last_outside(from, middle, depth + 1);
  return early ? early : last_outside(middle, to, depth + 1);
}

template <int Dim>
std::optional<Contact<Dim>> Solid<Dim>::first_crossing(const Vec<Dim>& from,
                                                       const Vec<Dim>& to) const {
  const std::optional<Sample> last = last_outside({from, nearest(from)}, {to, nearest(to)}, 0);
  if (!last) return std::nullopt;
  return Contact<Dim>{{last->x, last->wall.normal, norm(last->x - from)}, last->wall.body};
}

template <int Dim>
Vec<Dim> Solid<Dim>::shift_at(const Vec<Dim>& point, int body) const {
  const Placed& placed = bodies_[body];
  Vec<Dim> best = placed.shifts.front();
  if (placed.shifts.size() == 1) return best;
  double least = no_wall;
  for (const Vec<Dim>& shift : placed.shifts) {
    if (distance_to_bounds(placed.bounds, point - shift) > least) continue;
    const double distance = std::abs(placed.body->shape->nearest(point - shift).distance);
    if (distance < least - tolerance_) {
      least = distance;
      best = shift;
    }
  }
  return best;
}

template class Solid<2>;
template class Solid<3>;

}  // namespace ghostcell::detail
