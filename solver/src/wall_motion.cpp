#include "solver/src/wall_motion.hpp"

namespace ghostcell {

template <int Dim>
Freedoms<Dim> given_position(const Motion<Dim>& motion, double time) {
  Freedoms<Dim> position;
  if (motion.displacement) std::ranges::copy(motion.displacement(time), position.begin());
  if (motion.rotation) position[Dim] = radians_per_degree * motion.rotation(time);
  return position;
}

template <int Dim>
Pose<Dim> pose_at(const Obstacle<Dim>& obstacle, const Freedoms<Dim>& position) {
  return {obstacle.pivot, translation_of<Dim>(position), position[Dim] / radians_per_degree,
          obstacle.motion ? obstacle.motion->axis : Vec<3>::unit(2)};
}

template <int Dim>
std::vector<Pose<Dim>> poses_on_grid(const Problem<Dim>& problem, double time) {
  const auto position = [&](int body) {
    return given_position(motion_of(problem.obstacles[body]), time);
  };
  const Vec<Dim> shift =
      problem.frame ? along_frame(*problem.frame, position(problem.frame->body)) : Vec<Dim>{};
  std::vector<Pose<Dim>> poses;
  poses.reserve(problem.obstacles.size());
  for (int body = 0; body < problem.obstacles.size(); ++body)
    poses.push_back(pose_at(problem.obstacles[body], less_translation(position(body), shift)));
  return poses;
}

template <int Dim>
std::vector<bool> displacing_bodies(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  std::vector<bool> displaces(problem.obstacles.size());
  for (int body = 0; body < displaces.size(); ++body) {
    for (int a = 0; a < Dim; ++a) {
      const bool frame_moves = problem.frame && problem.frame->axes[a];
      if (frame_moves ? !is_followed(problem, body)
                      : moves_along(motion_of(problem.obstacles[body]), a))
        displaces[body] = true;
    }
  }
  std::vector<Pose<Dim>> starts;
  for (const WallFace<Dim>& face : walls.faces) {
    if (face.body >= displaces.size()) continue;  // a wall that the problem says nothing of
    const Motion<Dim>& motion = motion_of(problem.obstacles[face.body]);
    if (displaces[face.body] || !(motion.rotation || motion.free[Dim])) continue;
    if (starts.empty()) starts = poses_on_grid(problem, 0);
    const WallPoint<Dim> wall =
        walls.bodies[face.body].shape->nearest(walls.on_body(face.point, face.body));
    const Vec<Dim> arm = wall.point - starts[face.body].pivot - starts[face.body].displacement;
    displaces[face.body] = std::abs(dot(spun(motion.axis, arm), wall.normal)) > 1e-9 * norm(arm);
  }
  return displaces;
}

template Freedoms<2> given_position(const Motion<2>&, double);
template Freedoms<3> given_position(const Motion<3>&, double);
template Pose<2> pose_at(const Obstacle<2>&, const Freedoms<2>&);
template Pose<3> pose_at(const Obstacle<3>&, const Freedoms<3>&);
template std::vector<Pose<2>> poses_on_grid(const Problem<2>&, double);
template std::vector<Pose<3>> poses_on_grid(const Problem<3>&, double);
template std::vector<bool> displacing_bodies(const Problem<2>&, const Walls<2>&);
template std::vector<bool> displacing_bodies(const Problem<3>&, const Walls<3>&);

}  // namespace ghostcell
