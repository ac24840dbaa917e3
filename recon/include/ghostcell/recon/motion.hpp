// Bodies that move rigidly, and the walls that follow them.
#pragma once

#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// Where a body is: turned about its pivot, and then displaced.
template <int Dim>
struct Pose {
  Vec<Dim> pivot{};  ///< of the body as it was given
  Vec<Dim> displacement{};
  double angle = 0;      ///< in degrees, clockwise as seen from the tip of the axis
  Vec<3> axis{0, 0, 1};  ///< of unit length; z in 2D
};

/// A pose, ready to be applied to many points.
template <int Dim>
class RigidMap {
 public:
  RigidMap() : RigidMap(Pose<Dim>{}) {}
  explicit RigidMap(const Pose<Dim>& pose);

  Vec<Dim> turned(const Vec<Dim>& vector) const {
    Vec<Dim> result;
    for (int a = 0; a < Dim; ++a) result += vector[a] * columns_[a];
    return result;
  }
  Vec<Dim> turned_back(const Vec<Dim>& vector) const {
    Vec<Dim> result;
    for (int a = 0; a < Dim; ++a) result[a] = dot(vector, columns_[a]);
    return result;
  }
  /// Where the pivot has gone.
  const Vec<Dim>& centre() const { return centre_; }
  /// From the body's own coordinates, which are those in which it was given, and back.
  Vec<Dim> to_world(const Vec<Dim>& point) const { return centre_ + turned(point - pivot_); }
  Vec<Dim> to_body(const Vec<Dim>& point) const { return pivot_ + turned_back(point - centre_); }

 private:
  PerAxis<Vec<Dim>, Dim> columns_;
  Vec<Dim> pivot_;
  Vec<Dim> centre_;
};

/// The velocity of a rigid body at one instant.
template <int Dim>
struct RigidMotion {
  Vec<Dim> centre{};
  Vec<Dim> velocity{};  ///< of the centre
  Vec<3> spin{};        ///< anticlockwise, in radians; along z in 2D

  Vec<Dim> at(const Vec<Dim>& x) const {
    const Vec<Dim> arm = x - centre;
    if constexpr (Dim == 3) {
      return velocity + cross(spin, arm);
    } else {
      return velocity + spin[2] * Vec<2>{-arm[1], arm[0]};
    }
  }
};

/// Any shape in a pose. Throws BadInput for a pose that is not finite, or that would tilt a shape
/// which is infinite along an axis.
template <int Dim>
ShapePtr<Dim> moved_shape(ShapePtr<Dim> shape, const Pose<Dim>& pose);

/// The cells that are fluid in `after` but were not in `before`, in grid order. If no wall has
/// crossed more than half a cell they were ghosts, and so hold a value to start from.
template <int Dim>
std::vector<Index<Dim>> fresh_cells(const Walls<Dim>& before, const Walls<Dim>& after);

template <int Dim>
struct MovedWalls {
  Walls<Dim> walls;
  std::vector<Index<Dim>> fresh_cells;
};

/// The walls of the same grid and method, with `bodies` in place of their own.
template <int Dim>
MovedWalls<Dim> move_walls(const Walls<Dim>& before, std::vector<Body<Dim>> bodies);

/// Of a shape of density 1.
template <int Dim>
struct ShapeMoments {
  double volume = 0;
  Vec<Dim> centroid;
  double inertia = 0;  ///< about the given axis, through the centroid
  /// The mean of r r^T, where r is the offset from the centroid.
  PerAxis<Vec<Dim>, Dim> covariance{};
};

/// To about 1e-4 in 2D and 5e-4 in 3D, by subdivision. Where the shape is infinite it is cut off at
/// `limits`.
template <int Dim>
ShapeMoments<Dim> shape_moments(const Shape<Dim>& shape, const Bounds<Dim>& limits,
                                const Vec<3>& axis = {0, 0, 1});

/// The same for the part of a shape that lies within `limits`.
template <int Dim>
ShapeMoments<Dim> moments_within(const Shape<Dim>& shape, const Bounds<Dim>& limits,
                                 const Vec<3>& axis = {0, 0, 1});

}  // namespace ghostcell
