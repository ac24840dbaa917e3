// How near moving bodies come to other walls.
#pragma once

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// All poses are those on the grid.
template <int Dim>
class GapMeter {
 public:
  /// From the walls at the start. A body that passes through a side there, as a gate or a shaft
  /// does, may go on doing so.
  GapMeter(const Problem<Dim>& problem, const Walls<Dim>& walls);

  /// Takes the points of the moving walls anew, from walls that have the bodies in `laid`.
  void take_points(const Walls<Dim>& walls, const std::vector<Pose<Dim>>& laid);
  /// Among the bodies that `counts`. Of a gap of many cells it gives a lower bound.
  std::optional<WallGap<Dim>> narrowest(const std::vector<Pose<Dim>>& poses,
                                        const std::vector<bool>& counts) const;
  /// The farthest that any point moves from one set of poses to another, in cells.
  double travel(const std::vector<Pose<Dim>>& from, const std::vector<Pose<Dim>>& to) const;
  bool passes_through(int body, int side) const { return through_[body][side]; }

 private:
  /// A body in a pose.
  struct Placed {
    int body = 0;
    RigidMap<Dim> map;
    Bounds<Dim> bounds;
    Bounds<Dim> vicinity;  ///< some cells wider
  };

  Placed placed(int body, const Pose<Dim>& pose) const;
  Vec<Dim> widths_at(const Vec<Dim>& x) const;
  WallGap<Dim> gap_to_side(const Placed& one, int side) const;
  WallGap<Dim> gap_between(const Placed& one, const Placed& other) const;
  bool are_near(const Placed& one, const Placed& other) const;
  template <class Visit>
  void for_each_near_pair(std::vector<Placed> all, const Visit& visit) const;

  const Problem<Dim>& problem_;
  std::vector<bool> displaces_;
  std::vector<PerAxis<bool, 2 * Dim>> through_;
  std::vector<std::vector<Vec<Dim>>> points_;  ///< in the bodies' own coordinates
};

}  // namespace ghostcell
