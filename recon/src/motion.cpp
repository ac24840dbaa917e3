#include "ghostcell/recon/motion.hpp"

#include <algorithm>
#include <numbers>

namespace ghostcell {
namespace {

template <int Dim>
class MovedShape final : public Shape<Dim> {
 public:
  MovedShape(ShapePtr<Dim> shape, const Pose<Dim>& pose) : shape_(std::move(shape)), map_(pose) {
    const Bounds<Dim> given = shape_->bounds();
    bounds_ = {map_.centre(), map_.centre()};
    for (int from = 0; from < Dim; ++from) {
      const Vec<Dim> column = map_.turned(Vec<Dim>::unit(from));
      for (int a = 0; a < Dim; ++a) {
        if (column[a] == 0) continue;
        if (a != from && !std::isfinite(given.high[from] - given.low[from])) {
          throw BadInput("a body without end can only turn about its own length");
        }
        const double low = column[a] * (given.low[from] - pose.pivot[from]);
        const double high = column[a] * (given.high[from] - pose.pivot[from]);
        bounds_.low[a] += std::min(low, high);
        bounds_.high[a] += std::max(low, high);
      }
    }
  }

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const WallPoint<Dim> wall = shape_->nearest(map_.to_body(x));
    return {map_.to_world(wall.point), map_.turned(wall.normal), wall.distance};
  }
  Bounds<Dim> bounds() const override { return bounds_; }

 private:
  ShapePtr<Dim> shape_;
  RigidMap<Dim> map_;
  Bounds<Dim> bounds_;
};

template <int Dim>
class MomentSums {
 public:
  MomentSums(const Shape<Dim>& shape, const Vec<Dim>& origin, double finest)
      : shape_(shape), origin_(origin), finest_(finest) {}

  /// Halves a box until it is clear of the wall, or small enough to be cut by a plane.
  void add(const Vec<Dim>& centre, Vec<Dim> size) {
    const WallPoint<Dim> wall = shape_.nearest(centre);
    if (wall.distance > norm(size) / 2) return;
    if (wall.distance < -norm(size) / 2) return add_box(centre, size, 1);
    const auto longest = std::ranges::max_element(size) - size.begin();
    if (size[longest] <= finest_) {
      double thickness = 0;
      for (int a = 0; a < Dim; ++a) thickness = std::hypot(thickness, wall.normal[a] * size[a]);
      return add_box(centre, size, std::clamp(0.5 - wall.distance / thickness, 0.0, 1.0));
    }
    size[longest] /= 2;
    for (const double way : {-0.5, 0.5})
      add(centre + way * size[longest] * Vec<Dim>::unit(longest), size);
  }

  ShapeMoments<Dim> moments(const Vec<3>& axis) const {
    const Vec<Dim> offset = first_ / volume_;
    ShapeMoments<Dim> found{volume_, origin_ + offset};
    for (int a = 0; a < Dim; ++a) {
      found.covariance[a] = second_[a] / volume_ - offset[a] * offset;
      for (int b = 0; b < Dim; ++b)
        found.inertia += volume_ * ((a == b ? 1 : 0) - axis[a] * axis[b]) * found.covariance[a][b];
    }
    return found;
  }

 private:
  void add_box(const Vec<Dim>& centre, const Vec<Dim>& size, double volume) {
    for (const double length : size) volume *= length;
    const Vec<Dim> arm = centre - origin_;
    volume_ += volume;
    first_ += volume * arm;
    for (int a = 0; a < Dim; ++a) {
      second_[a] += volume * arm[a] * arm;
      second_[a][a] += volume * size[a] * size[a] / 12;
    }
  }

  const Shape<Dim>& shape_;
  Vec<Dim> origin_;
  double finest_;
  double volume_ = 0;
  Vec<Dim> first_;
  PerAxis<Vec<Dim>, Dim> second_{};
};

}  // namespace

template <int Dim>
RigidMap<Dim>::RigidMap(const Pose<Dim>& pose)
    : pivot_(pose.pivot), centre_(pose.pivot + pose.displacement) {
  const double anticlockwise = -std::remainder(pose.angle, 360.0) * std::numbers::pi / 180;
  const double cosine = std::cos(anticlockwise);
  for (int a = 0; a < Dim; ++a) {  // by Rodrigues' formula
    const Vec<3> along = pose.axis[a] * pose.axis;
    const Vec<3> column = along + cosine * (Vec<3>::unit(a) - along) +
                          std::sin(anticlockwise) * cross(pose.axis, Vec<3>::unit(a));
    std::copy_n(column.begin(), Dim, columns_[a].begin());
  }
}

template <int Dim>
ShapePtr<Dim> moved_shape(ShapePtr<Dim> shape, const Pose<Dim>& pose) {
  if (!std::isfinite(norm(pose.pivot) + norm(pose.displacement) + pose.angle)) {
    throw BadInput("a body's pivot, displacement and rotation must be finite");
  }
  if (!(std::abs(norm(pose.axis) - 1) < 1e-9) || (Dim == 2 && std::abs(pose.axis[2]) != 1)) {
    throw BadInput("the axis of a rotation must have unit length, and in 2D be z");
  }
  return std::make_shared<MovedShape<Dim>>(std::move(shape), pose);
}

template <int Dim>
std::vector<Index<Dim>> fresh_cells(const Walls<Dim>& before, const Walls<Dim>& after) {
  std::vector<Index<Dim>> fresh;
  CellBox<Dim> row_starts = after.grid.box();
  row_starts.end[0] = 1;
  for_each_cell(row_starts, [&](Index<Dim> cell) {
    const auto* was = &before.tags.run(cell);
    const auto* is = &after.tags.run(cell);
    while (cell[0] < after.tags.shape[0]) {
      const int end = std::min(was->end, is->end);
      const bool became_fluid = is->tag == Tag::fluid && was->tag != Tag::fluid;
      for (; became_fluid && cell[0] < end; ++cell[0]) fresh.push_back(cell);
      cell[0] = end;
      if (was->end == end) ++was;
      if (is->end == end) ++is;
    }
  });
  return fresh;
}

template <int Dim>
MovedWalls<Dim> move_walls(const Walls<Dim>& before, std::vector<Body<Dim>> bodies) {
  MovedWalls<Dim> moved{build_walls(before.grid, std::move(bodies), before.method), {}};
  moved.fresh_cells = fresh_cells(before, moved.walls);
  return moved;
}

template <int Dim>
ShapeMoments<Dim> moments_within(const Shape<Dim>& shape, const Bounds<Dim>& limits,
                                 const Vec<3>& axis) {
  Bounds<Dim> box = shape.bounds();
  double volume = 1;
  for (int a = 0; a < Dim; ++a) {
    // A margin, so that a flat side does not lie on the border of the boxes.
    const double margin = (box.high[a] - box.low[a]) / 64;
    box.low[a] = std::max(box.low[a] - margin, limits.low[a]);
    box.high[a] = std::min(box.high[a] + margin, limits.high[a]);
    volume *= std::max(box.high[a] - box.low[a], 0.0);
  }
  if (volume == 0) return {};
  const double finest = std::pow(volume, 1.0 / Dim) / (Dim == 2 ? 700 : 90);
  const Vec<Dim> middle = (box.low + box.high) / 2;
  MomentSums<Dim> sums(shape, middle, finest);
  sums.add(middle, box.high - box.low);
  return sums.moments(axis);
}

template <int Dim>
ShapeMoments<Dim> shape_moments(const Shape<Dim>& shape, const Bounds<Dim>& limits,
                                const Vec<3>& axis) {
  const Bounds<Dim> bounds = shape.bounds();
  Bounds<Dim> cut = limits;
  for (int a = 0; a < Dim; ++a) {
    if (std::isfinite(bounds.high[a] - bounds.low[a])) cut.low[a] = -(cut.high[a] = INFINITY);
  }
  return moments_within(shape, cut, axis);
}

template class RigidMap<2>;
template class RigidMap<3>;
template ShapePtr<2> moved_shape(ShapePtr<2>, const Pose<2>&);
template ShapePtr<3> moved_shape(ShapePtr<3>, const Pose<3>&);
template std::vector<Index<2>> fresh_cells(const Walls<2>&, const Walls<2>&);
template std::vector<Index<3>> fresh_cells(const Walls<3>&, const Walls<3>&);
template MovedWalls<2> move_walls(const Walls<2>&, std::vector<Body<2>>);
template MovedWalls<3> move_walls(const Walls<3>&, std::vector<Body<3>>);
template ShapeMoments<2> moments_within(const Shape<2>&, const Bounds<2>&, const Vec<3>&);
template ShapeMoments<3> moments_within(const Shape<3>&, const Bounds<3>&, const Vec<3>&);
template ShapeMoments<2> shape_moments(const Shape<2>&, const Bounds<2>&, const Vec<3>&);
template ShapeMoments<3> shape_moments(const Shape<3>&, const Bounds<3>&, const Vec<3>&);

}  // namespace ghostcell
