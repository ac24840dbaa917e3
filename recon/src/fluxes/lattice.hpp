// The wall faces' centres, edges and nodes, and where each meets the wall.
#pragma once

#include <unordered_map>

#include "recon/src/fluxes/linear_velocity.hpp"
#include "recon/src/solid.hpp"

namespace ghostcell::detail {

template <int Dim>
using WallAdvance = std::function<double(const WallSample<Dim>&)>;

/// A place near a wall, and the wall point under it.
template <int Dim>
struct Foot : Contact<Dim> {
  Vec<Dim> x;
  Vec<Dim> shift;      ///< see Solid::shift_at
  double advance = 0;  ///< of the true wall, along the normal

  Foot(const Solid<Dim>& solid, const Vec<Dim>& place)
      : Contact<Dim>(solid.nearest(place)),
        x(place),
        shift(solid.shift_at(this->point, this->body)) {}
  WallSample<Dim> sample() const {
    return {this->point + advance * this->normal - shift, this->normal, this->body};
  }
  void advance_by(const WallAdvance<Dim>& how_far) {
    advance = how_far({this->point - shift, this->normal, this->body});
  }
};

/// Counts half cells: node i is 2 i, and the centre of cell i is 2 i + 1.
template <int Dim>
using HalfIndex = Index<Dim>;

template <int Dim>
HalfIndex<Dim> stepped(HalfIndex<Dim> at, int axis, int steps) {
  if (axis < Dim) at[axis] += steps;
  return at;
}

/// vector x along. In 2D, `along` stands on the plane.
template <int Dim>
Vec<Dim> crossed(const Vec<Dim>& vector, const Vec<3>& along) {
  if constexpr (Dim == 3) {
    return cross(vector, along);
  } else {
    return along[2] * Vec<2>{vector[1], -vector[0]};
  }
}

/// An edge of a wall face. In 2D it is a node, and runs along z for a unit length.
template <int Dim>
struct WallEdge {
  HalfIndex<Dim> middle{};
  int axis = 2;
  int side = -1;  ///< of the domain, if it lies on one
  int face_count = 0;
  std::array<int, 2> faces{};  ///< the first two
  bool joins_bodies = false;
};

/// An edge's potential times `sign` is its share of a face's flux out of the fluid.
struct EdgeShare {
  int edge = 0;
  int sign = 1;
};

template <int Dim>
class Lattice {
 public:
  Lattice(const Walls<Dim>& laid, const WallFluxOptions<Dim>& options);

  const Walls<Dim>& walls;
  Solid<Dim> solid;
  Grid<Dim> control;
  std::vector<WallEdge<Dim>> edges;
  std::vector<PerAxis<EdgeShare, 2 * (Dim - 1)>> rims;  ///< for each of Walls::faces

  static HalfIndex<Dim> centre(const WallFace<Dim>& face);
  Vec<Dim> position(const HalfIndex<Dim>& at) const;
  /// The widths of the cells there.
  Vec<Dim> spacing(const HalfIndex<Dim>& at) const;
  /// From one end of an edge to the other.
  Vec<3> span(const WallEdge<Dim>& edge) const;
  /// The foot's point; or for a place on a side of the domain, where the wall meets that side.
  Vec<Dim> kept_on_sides(const Foot<Dim>& foot, const HalfIndex<Dim>& at) const;
  /// The same for no two places, up to a few cells outside the grid.
  std::size_t key(const HalfIndex<Dim>& at) const;

 private:
  int side_at(const HalfIndex<Dim>& at, int axis) const;
};

}  // namespace ghostcell::detail
