#include "solver/src/motion/gaps.hpp"

#include "solver/src/point_text.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {
namespace {

/// The points of the walls that move through the grid, in their bodies' own coordinates.
template <int Dim>
class MovingPoints {
 public:
  MovingPoints(const Problem<Dim>& problem, const Walls<Dim>& walls,
               const std::vector<Pose<Dim>>& laid)
      : problem_(problem), points_(laid.size()) {
    for (int body = 0; body < laid.size(); ++body) {
      if (!displaces_fluid(problem, walls, body)) continue;
      const RigidMap<Dim> map(laid[body]);
      for (const WallFace<Dim>& face : walls.faces) {
        if (face.body == body)
          points_[body].push_back(map.to_body(walls.on_body(face.point, body)));
      }
    }
  }

  std::optional<WallGap<Dim>> narrowest(const std::vector<Pose<Dim>>& poses,
                                        const std::vector<bool>& counts) const {
    std::optional<WallGap<Dim>> found;
    std::vector<RigidMap<Dim>> maps(poses.begin(), poses.end());
    for (int body = 0; body < poses.size(); ++body) {
      if (!counts[body]) continue;
      const Bounds<Dim> bounds = problem_.obstacles[body].body.shape->bounds();
      for (const Vec<Dim>& own : points_[body]) {
        const Vec<Dim> x = maps[body].to_world(own);
        const auto note = [&](int other, int side, double cells) {
          if (!found || cells < found->cells) found = {body, other, side, x, cells};
        };
        const Vec<Dim> widths = widths_at(x);
        for (int a = 0; a < Dim; ++a) {
          const Axis& axis = problem_.grid[a];
          if (axis.periodic() || bounds.high[a] - bounds.low[a] >= axis.length()) continue;
          note(-1, 2 * a, (x[a] - axis.low()) / widths[a]);
          note(-1, 2 * a + 1, (axis.high() - x[a]) / widths[a]);
        }
        for (int other = 0; other < poses.size(); ++other) {
          if (other != body && counts[other])
            note(other, -1, cells_to(other, maps[other], x, widths));
        }
      }
    }
    return found;
  }

  /// The farthest that any point moves from one set of poses to another, in cells.
  double travel(const std::vector<Pose<Dim>>& from, const std::vector<Pose<Dim>>& to) const {
    double most = 0;
    for (std::size_t body = 0; body < from.size(); ++body) {
      const RigidMap<Dim> start(from[body]);
      const RigidMap<Dim> end(to[body]);
      for (std::size_t k = 0; k < points_[body].size(); k += 1 + points_[body].size() / 16) {
        const Vec<Dim> x = start.to_world(points_[body][k]);
        most = std::max(most,
                        norm(end.to_world(points_[body][k]) - x) / std::ranges::min(widths_at(x)));
      }
    }
    return most;
  }

 private:
  Vec<Dim> widths_at(const Vec<Dim>& x) const {
    Vec<Dim> widths;
    for (int a = 0; a < Dim; ++a) {
      const Axis& axis = problem_.grid[a];
      const double periods = axis.periodic() ? std::floor((x[a] - axis.low()) / axis.length()) : 0;
      widths[a] = axis.width(axis.locate(x[a] - periods * axis.length()));
    }
    return widths;
  }

  /// To the periodic image that is nearest by its middle.
  double cells_to(int body, const RigidMap<Dim>& map, Vec<Dim> x, const Vec<Dim>& widths) const {
    const Body<Dim>& given = problem_.obstacles[body].body;
    const Bounds<Dim> bounds = given.shape->bounds();
    Vec<Dim> middle = (bounds.low + bounds.high) / 2;
    for (double& coordinate : middle) coordinate = std::isfinite(coordinate) ? coordinate : 0;
    middle = map.to_world(middle);
    for (int a = 0; a < Dim; ++a) {
      const Axis& axis = problem_.grid[a];
      if (axis.periodic()) x[a] = middle[a] + std::remainder(x[a] - middle[a], axis.length());
    }
    const Vec<Dim> own = map.to_body(x);
    double outside = 0;
    for (int a = 0; a < Dim; ++a)
      outside = std::max({outside, bounds.low[a] - own[a], own[a] - bounds.high[a]});
    const double far = outside / std::ranges::max(widths);
    if (!given.fluid_inside && far > 2 * least_gap_cells) return far;
    const WallPoint<Dim> wall = given.shape->nearest(own);
    Vec<Dim> per_width = map.turned(wall.normal);
    for (int a = 0; a < Dim; ++a) per_width[a] /= widths[a];
    return (given.fluid_inside ? -wall.distance : wall.distance) * norm(per_width);
  }

  const Problem<Dim>& problem_;
  std::vector<std::vector<Vec<Dim>>> points_;
};

template <int Dim>
std::vector<Pose<Dim>> given_poses(const Problem<Dim>& problem, double time) {
  std::vector<Pose<Dim>> poses;
  for (const Obstacle<Dim>& one : problem.obstacles) {
    poses.push_back(pose_at(one, one.motion ? given_position(*one.motion, time) : Freedoms<Dim>{}));
    if (std::isfinite(norm(poses.back().displacement) + poses.back().angle)) continue;
    throw BadInput("the motion of body " + std::to_string(poses.size() - 1) +
                   " is not a number at t = " + short_text(time) + "; mend its formulas");
  }
  return poses;
}

}  // namespace

template <int Dim>
std::optional<WallGap<Dim>> narrowest_gap(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                          const std::vector<Pose<Dim>>& laid,
                                          const std::vector<Pose<Dim>>& poses) {
  return MovingPoints<Dim>(problem, walls, laid).narrowest(poses, std::vector(poses.size(), true));
}

// A step never closes half of the gap that is left, so none is stepped over.
template <int Dim>
void check_paths(const Problem<Dim>& problem, const Walls<Dim>& walls, double end) {
  constexpr int most_samples = 20000;
  std::vector<Pose<Dim>> poses = given_poses(problem, 0);
  const MovingPoints<Dim> points(problem, walls, poses);
  std::vector<bool> counts(poses.size(), true);
  const double longest =
      std::min(end / 97, 0.093 * problem.reference_length / problem.reference_velocity);
  double time = 0;
  double step = longest / 1024;
  for (int sample = 0; sample < most_samples; ++sample) {
    const std::optional<WallGap<Dim>> gap = points.narrowest(poses, counts);
    if (gap && gap->cells < least_gap_cells) {
      const std::string side =
          std::string{"xyz"[std::max(gap->side, 0) / 2]} + (gap->side % 2 == 0 ? "_min" : "_max");
      throw BadInput(
          "at t = " + short_text(time) + " body " + std::to_string(gap->body) +
          " comes within two cells of " +
          (gap->side >= 0 ? "the side " + side : "body " + std::to_string(gap->other_body)) +
          ", at " + point_text(gap->place) +
          "; there is no model of contact, so change its path, end the run sooner, or give it more "
          "room or smaller cells");
    }
    if (!gap || time >= end) return;
    for (std::size_t body = 0; body < poses.size(); ++body) {
      const auto& motion = problem.obstacles[body].motion;
      counts[body] = !motion || std::ranges::count(motion->free, true) == 0;
    }
    const double allowed = std::max(0.25, (gap->cells - least_gap_cells) / 4);
    step = std::min({2 * step, longest, end - time});
    while (step > 1e-6 * longest &&
           points.travel(poses, given_poses(problem, time + step)) > allowed)
      step /= 2;
    time += step;
    poses = given_poses(problem, time);
  }
}

template std::optional<WallGap<2>> narrowest_gap(const Problem<2>&, const Walls<2>&,
                                                 const std::vector<Pose<2>>&,
                                                 const std::vector<Pose<2>>&);
template std::optional<WallGap<3>> narrowest_gap(const Problem<3>&, const Walls<3>&,
                                                 const std::vector<Pose<3>>&,
                                                 const std::vector<Pose<3>>&);
template void check_paths(const Problem<2>&, const Walls<2>&, double);
template void check_paths(const Problem<3>&, const Walls<3>&, double);

}  // namespace ghostcell
