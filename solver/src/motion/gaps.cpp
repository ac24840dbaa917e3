#include "solver/src/motion/gaps.hpp"

#include "solver/src/box/domain.hpp"
#include "solver/src/point_text.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {
namespace {

/// Walls that are further apart than this are not looked at closely.
constexpr double vicinity_cells = 10;

/// Negative if the box reaches beyond the side.
template <int Dim>
double room_to_side(const Grid<Dim>& grid, const Bounds<Dim>& box, int side) {
  const int a = side / 2;
  return side % 2 == 0 ? box.low[a] - grid[a].low() : grid[a].high() - box.high[a];
}

template <int Dim>
bool reaches_side(const Grid<Dim>& grid, const Bounds<Dim>& box, int side) {
  return room_to_side(grid, box, side) <= 1e-9 * grid[side / 2].length();
}

template <int Dim>
std::vector<Pose<Dim>> given_poses(const Problem<Dim>& problem, double time) {
  std::vector<Pose<Dim>> poses = poses_on_grid(problem, time);
  for (std::size_t body = 0; body < poses.size(); ++body) {
    if (std::isfinite(norm(poses[body].displacement) + poses[body].angle)) continue;
    throw BadInput("the motion of body " + std::to_string(body) +
                   " is not a number at t = " + short_text(time) + "; mend its formulas");
  }
  return poses;
}

std::string side_text(int side) {
  return std::string("the side ") + "xyz"[side / 2] + (side % 2 == 0 ? "_min" : "_max");
}

/// Whether its path on the grid is known beforehand.
template <int Dim>
bool has_given_path(const Problem<Dim>& problem, int body) {
  for (int k = 0; k <= Dim; ++k) {
    const bool followed = problem.frame && k < Dim && problem.frame->axes[k];
    if (followed && is_followed(problem, body)) continue;
    if (motion_of(problem.obstacles[body]).free[k]) return false;
    if (followed && motion_of(problem.obstacles[problem.frame->body]).free[k]) return false;
  }
  return true;
}

/// A body that slides in through one side pushes fluid out, which then needs a way.
template <int Dim>
void check_plungers(const Problem<Dim>& problem, const Walls<Dim>& walls,
                    const GapMeter<Dim>& gaps) {
  const auto is_open = [](const Side<Dim>& side) {
    return side.type == SideType::outflow || side.type == SideType::inflow;
  };
  if (std::ranges::any_of(problem.sides, is_open)) return;
  for (int body = 0; body < walls.bodies.size(); ++body) {
    for (int side = 0; side < 2 * Dim; ++side) {
      if (!gaps.passes_through(body, side) || gaps.passes_through(body, side ^ 1) ||
          !moves_along(motion_of(problem.obstacles[body]), side / 2)) {
        continue;
      }
      throw BadInput("body " + std::to_string(body) + " slides through " + side_text(side) +
                     ", and the fluid that it displaces has no way out; make a side an outflow");
    }
  }
}

}  // namespace

template <int Dim>
GapMeter<Dim>::GapMeter(const Problem<Dim>& problem, const Walls<Dim>& walls)
    : problem_(problem),
      displaces_(displacing_bodies(problem, walls)),
      through_(walls.bodies.size()),
      points_(walls.bodies.size()) {
  for (int side = 0; side < 2 * Dim; ++side) {
    const CellBox<Dim> layer = side_layer(walls.grid, side);
    for (const WallFace<Dim>& face : walls.faces) {
      if (walls.grid[side / 2].periodic() || !layer.contains(face.cell)) continue;
      through_[face.body][side] =
          reaches_side(walls.grid, walls.bodies[face.body].shape->bounds(), side);
    }
  }
  take_points(walls, poses_on_grid(problem, 0));
}

template <int Dim>
void GapMeter<Dim>::take_points(const Walls<Dim>& walls, const std::vector<Pose<Dim>>& laid) {
  const std::vector<RigidMap<Dim>> maps(laid.begin(), laid.end());
  for (std::vector<Vec<Dim>>& points : points_) points.clear();
  for (const WallFace<Dim>& face : walls.faces) {
    if (displaces_[face.body])
      points_[face.body].push_back(maps[face.body].to_body(walls.on_body(face.point, face.body)));
  }
}

template <int Dim>
Vec<Dim> GapMeter<Dim>::widths_at(const Vec<Dim>& x) const {
  Vec<Dim> widths;
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = problem_.grid[a];
    widths[a] = axis.width(axis.locate(std::isfinite(x[a]) ? into_period(axis, x[a]) : axis.low()));
  }
  return widths;
}

template <int Dim>
auto GapMeter<Dim>::placed(int body, const Pose<Dim>& pose) const -> Placed {
  const Body<Dim>& given = problem_.obstacles[body].body;
  const Bounds<Dim> bounds = moved_shape(given.shape, pose)->bounds();
  const double margin = given.fluid_inside
                            ? std::numeric_limits<double>::infinity()
                            : vicinity_cells * std::max(std::ranges::max(widths_at(bounds.low)),
                                                        std::ranges::max(widths_at(bounds.high)));
  Bounds<Dim> vicinity = bounds;
  for (int a = 0; a < Dim; ++a) vicinity.low[a] -= margin / 2, vicinity.high[a] += margin / 2;
  return {body, RigidMap<Dim>(pose), bounds, vicinity};
}

template <int Dim>
WallGap<Dim> GapMeter<Dim>::gap_to_side(const Placed& one, int side) const {
  const int a = side / 2;
  Vec<Dim> corner = one.map.centre();
  corner[a] = side % 2 == 0 ? one.bounds.low[a] : one.bounds.high[a];
  WallGap<Dim> gap{one.body, -1, side, corner,
                   room_to_side(problem_.grid, one.bounds, side) / widths_at(corner)[a]};
  // The end of a body that has been drawn in through the side is not among its points.
  if (gap.cells > vicinity_cells || through_[one.body][side]) return gap;
  gap.cells = vicinity_cells;
  for (const Vec<Dim>& own : points_[one.body]) {
    const Vec<Dim> x = one.map.to_world(own);
    const double cells = room_to_side(problem_.grid, {x, x}, side) / widths_at(x)[a];
    if (cells < gap.cells) gap = {one.body, -1, side, x, cells};
  }
  return gap;
}

/// From the first one's points, to the periodic image of the other that is nearest by its middle.
template <int Dim>
WallGap<Dim> GapMeter<Dim>::gap_between(const Placed& one, const Placed& other) const {
  const Body<Dim>& given = problem_.obstacles[other.body].body;
  WallGap<Dim> gap{one.body, other.body, -1, one.map.centre(), vicinity_cells};
  for (const Vec<Dim>& own : points_[one.body]) {
    const Vec<Dim> point = one.map.to_world(own);
    Vec<Dim> x = point;
    bool in_domain = true;
    for (int a = 0; a < Dim; ++a) {
      const Axis& axis = problem_.grid[a];
      const double middle = (other.bounds.low[a] + other.bounds.high[a]) / 2;
      if (!axis.periodic()) in_domain = in_domain && x[a] >= axis.low() && x[a] <= axis.high();
      if (axis.periodic() && std::isfinite(middle))
        x[a] = middle + std::remainder(x[a] - middle, axis.length());
    }
    if (!in_domain) continue;
    const Vec<Dim> widths = widths_at(point);
    double outside = -std::numeric_limits<double>::infinity();
    for (int a = 0; a < Dim; ++a)
      outside = std::max({outside, other.bounds.low[a] - x[a], x[a] - other.bounds.high[a]});
    double cells = outside / std::ranges::max(widths);
    if (given.fluid_inside || cells <= 2 * least_gap_cells) {
      const WallPoint<Dim> wall = given.shape->nearest(other.map.to_body(x));
      Vec<Dim> per_width = other.map.turned(wall.normal);
      for (int a = 0; a < Dim; ++a) per_width[a] /= widths[a];
      cells = (given.fluid_inside ? -wall.distance : wall.distance) * norm(per_width);
    }
    if (cells < gap.cells) gap = {one.body, other.body, -1, point, cells};
  }
  return gap;
}

template <int Dim>
bool GapMeter<Dim>::are_near(const Placed& one, const Placed& other) const {
  for (int a = 0; a < Dim; ++a) {
    const Bounds<Dim>& first = one.vicinity;
    const Bounds<Dim>& second = other.vicinity;
    const double reach = (first.high[a] - first.low[a] + second.high[a] - second.low[a]) / 2;
    if (!std::isfinite(reach)) continue;
    double apart = (first.high[a] + first.low[a] - second.high[a] - second.low[a]) / 2;
    if (problem_.grid[a].periodic()) apart = std::remainder(apart, problem_.grid[a].length());
    if (std::abs(apart) > reach) return false;
  }
  return true;
}

/// Sweeps along x, so that each body meets only those that start within its own stretch of it.
template <int Dim>
template <class Visit>
void GapMeter<Dim>::for_each_near_pair(std::vector<Placed> all, const Visit& visit) const {
  const Axis& axis = problem_.grid[0];
  const auto start = [&](const Placed& one) {
    const double low = one.vicinity.low[0];
    return std::isfinite(low) ? into_period(axis, low) : std::numeric_limits<double>::lowest();
  };
  std::ranges::stable_sort(all, {}, start);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const double length = all[i].vicinity.high[0] - all[i].vicinity.low[0];
    for (std::size_t j = i + 1; j < (axis.periodic() ? i : 0) + all.size(); ++j) {
      const Placed& other = all[j % all.size()];
      if (start(other) + (j < all.size() ? 0 : axis.length()) > start(all[i]) + length) break;
      if (are_near(all[i], other)) visit(all[i], other);
    }
  }
}

template <int Dim>
std::optional<WallGap<Dim>> GapMeter<Dim>::narrowest(const std::vector<Pose<Dim>>& poses,
                                                     const std::vector<bool>& counts) const {
  std::optional<WallGap<Dim>> found;
  const auto note = [&](const WallGap<Dim>& gap) {
    if (!found || gap.cells < found->cells) found = gap;
  };
  std::vector<Placed> all;
  for (int body = 0; body < poses.size(); ++body) {
    if (!counts[body]) continue;
    const Placed& one = all.emplace_back(placed(body, poses[body]));
    if (!displaces_[body]) continue;
    if (poses.size() > 1) note({body, body == 0 ? 1 : 0, -1, one.map.centre(), vicinity_cells});
    for (int side = 0; side < 2 * Dim; ++side) {
      const bool through = through_[body][side] && reaches_side(problem_.grid, one.bounds, side);
      if (!problem_.grid[side / 2].periodic() && !through) note(gap_to_side(one, side));
    }
  }
  for_each_near_pair(std::move(all), [&](const Placed& one, const Placed& other) {
    if (whole_of(problem_, one.body) == whole_of(problem_, other.body)) return;
    if (displaces_[one.body]) note(gap_between(one, other));
    if (displaces_[other.body]) note(gap_between(other, one));
  });
  return found;
}

template <int Dim>
double GapMeter<Dim>::travel(const std::vector<Pose<Dim>>& from,
                             const std::vector<Pose<Dim>>& to) const {
  double most = 0;
  for (std::size_t body = 0; body < from.size(); ++body) {
    const RigidMap<Dim> start(from[body]);
    const RigidMap<Dim> end(to[body]);
    for (std::size_t k = 0; k < points_[body].size(); k += 1 + points_[body].size() / 16) {
      const Vec<Dim> x = start.to_world(points_[body][k]);
      most =
          std::max(most, norm(end.to_world(points_[body][k]) - x) / std::ranges::min(widths_at(x)));
    }
  }
  return most;
}

// A step never closes half of the gap that is left, so none is stepped over.
template <int Dim>
void check_paths(const Problem<Dim>& problem, const Walls<Dim>& walls, double end) {
  // An end that stands for "never" must not take for ever. The run itself watches the gaps too.
  constexpr double finest_share_of_time = 2e-6;
  std::vector<Pose<Dim>> poses = given_poses(problem, 0);
  const GapMeter<Dim> gaps(problem, walls);
  check_plungers(problem, walls, gaps);
  std::vector<bool> counts(poses.size(), true);
  const double longest =
      std::min(end / 97, 0.093 * problem.reference_length / problem.reference_velocity);
  double step = longest / 1024;
  for (double time = 0;;) {
    const std::optional<WallGap<Dim>> gap = gaps.narrowest(poses, counts);
    if (gap && gap->cells < least_gap_cells) {
      throw BadInput(
          "at t = " + short_text(time) + " body " + std::to_string(gap->body) +
          " comes within two cells of " +
          (gap->side >= 0 ? side_text(gap->side) : "body " + std::to_string(gap->other_body)) +
          ", at " + point_text(gap->place) +
          "; there is no model of contact, so change its path, end the run sooner, or give it more "
          "room or smaller cells");
    }
    if (!gap || time >= end) return;
    for (int body = 0; body < poses.size(); ++body) counts[body] = has_given_path(problem, body);
    const double allowed = std::max(0.25, (gap->cells - least_gap_cells) / 4);
    const double shortest = std::max(1e-6 * longest, finest_share_of_time * time);
    step = std::min(std::max(std::min(2 * step, longest), shortest), end - time);
    std::vector<Pose<Dim>> next = given_poses(problem, time + step);
    while (step > 2 * shortest && gaps.travel(poses, next) > allowed)
      next = given_poses(problem, time + (step /= 2));
    time += step;
    poses = std::move(next);
  }
}

template class GapMeter<2>;
template class GapMeter<3>;
template void check_paths(const Problem<2>&, const Walls<2>&, double);
template void check_paths(const Problem<3>&, const Walls<3>&, double);

}  // namespace ghostcell
