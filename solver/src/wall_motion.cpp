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
bool displaces_fluid(const Problem<Dim>& problem, const Walls<Dim>& walls, int body) {
  const Obstacle<Dim>& obstacle = problem.obstacles[body];
  if (!obstacle.motion) return false;
  const Motion<Dim>& motion = *obstacle.motion;
  if (motion.displacement || std::count(motion.free.begin(), motion.free.end() - 1, true) > 0) {
    return true;
  }
  if (!motion.rotation && !motion.free[Dim]) return false;
  return std::ranges::any_of(walls.faces, [&](const WallFace<Dim>& face) {
    if (face.body != body) return false;
    const WallPoint<Dim> wall = walls.bodies[body].shape->nearest(walls.on_body(face.point, body));
    const Vec<Dim> arm = wall.point - obstacle.pivot;
    return std::abs(dot(spun(motion.axis, arm), wall.normal)) > 1e-9 * norm(arm);
  });
}

template Freedoms<2> given_position(const Motion<2>&, double);
template Freedoms<3> given_position(const Motion<3>&, double);
template Pose<2> pose_at(const Obstacle<2>&, const Freedoms<2>&);
template Pose<3> pose_at(const Obstacle<3>&, const Freedoms<3>&);
template bool displaces_fluid(const Problem<2>&, const Walls<2>&, int);
template bool displaces_fluid(const Problem<3>&, const Walls<3>&, int);

}  // namespace ghostcell
