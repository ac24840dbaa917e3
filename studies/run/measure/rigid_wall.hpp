// A body's wall where Simulation::walls() has it.
#pragma once

#include <numbers>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

template <int Dim>
class RigidWall {
 public:
  RigidWall(const Simulation<Dim>& simulation, int body)
      : walls_(simulation.walls()),
        body_(body),
        state_(simulation.body_state(body)),
        map_(state_.pose_of_walls) {}

  /// In the coordinates in which the body was given, and in which its formulas are.
  Vec<Dim> own_point(const Vec<Dim>& point) const {
    return map_.to_body(walls_.on_body(point, body_));
  }
  Vec<Dim> own_vector(const Vec<Dim>& vector) const { return map_.turned_back(vector); }

  /// Of the body's motion alone.
  Vec<Dim> velocity_at(const Vec<Dim>& point) const {
    const Vec<3> spin = -state_.rotation_rate * std::numbers::pi / 180 * state_.pose.axis;
    const Vec<Dim> arm = walls_.on_body(point, body_) - map_.centre();
    return state_.velocity + leading<Dim>(cross(spin, padded(arm)));
  }

 private:
  const Walls<Dim>& walls_;
  int body_;
  BodyState<Dim> state_;
  RigidMap<Dim> map_;
};

}  // namespace ghostcell
