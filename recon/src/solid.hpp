// The union of all bodies and their periodic images, as one signed distance.
#pragma once

#include <optional>
#include <vector>

#include "ghostcell/recon/grid.hpp"
#include "ghostcell/recon/shape.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::detail {

/// A wall point whose normal points into the fluid, and whose distance is negative in the solid.
template <int Dim>
struct Contact : WallPoint<Dim> {
  int body = 0;
};

/// More than 120 degrees apart. The limit is a little off it, which regular polygons would hit.
template <int Dim>
bool opposed(const Vec<Dim>& normal, const Vec<Dim>& other) {
  return dot(normal, other) < -0.48;
}

template <int Dim>
class Solid {
 public:
  /// The bodies must outlive this.
  Solid(const Grid<Dim>& grid, const std::vector<Body<Dim>>& bodies);

  bool empty() const { return bodies_.empty(); }
  /// Lengths that differ by less than this are tied, whatever round-off makes of them.
  double tolerance() const { return tolerance_; }
  bool holds(const Contact<Dim>& contact) const { return contact.distance <= tolerance_; }

  /// Whether one ghost can stand for both: they face within about 60 degrees of each other, and
  /// belong to one body or to two that are flush.
  bool same_wall(const Contact<Dim>& one, const Contact<Dim>& other) const {
    return dot(one.normal, other.normal) > 0.48 &&
           (one.body == other.body ||
            std::abs(dot(one.point - other.point, one.normal + other.normal)) < 10 * tolerance_);
  }

  Contact<Dim> nearest(const Vec<Dim>& x) const;
  /// Whether the wall nearest to x is the only one that near, and has fluid beyond it.
  bool is_clear(const Vec<Dim>& x, const Contact<Dim>& wall) const;
  /// Where the segment from a point in the fluid first meets a wall. `distance` is from `from`.
  std::optional<Contact<Dim>> first_crossing(const Vec<Dim>& from, const Vec<Dim>& to) const;
  /// The whole periods by which the image of `body` that passes through `point` is shifted.
  Vec<Dim> shift_at(const Vec<Dim>& point, int body) const;

 private:
  struct Placed {
    const Body<Dim>* body = nullptr;
    Bounds<Dim> bounds;
    std::vector<Vec<Dim>> shifts;  // the shortest first
  };
  struct Sample {
    Vec<Dim> x;
    Contact<Dim> wall;
  };

  WallPoint<Dim> nearest_image(const Placed& placed, const Vec<Dim>& x, double within) const;
  std::optional<Sample> last_outside(const Sample& from, const Sample& to, int depth) const;

  std::vector<Placed> bodies_;
  std::vector<int> everywhere_;  ///< the bodies that no box holds: hollow and endless ones
  std::vector<int> boxed_;       ///< the body of each piece of the tree, which is one of its images
  std::optional<shapes::BoxTree<Dim>> tree_;
  double tolerance_ = 0;
};

}  // namespace ghostcell::detail
