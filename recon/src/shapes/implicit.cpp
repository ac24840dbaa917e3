// The region in which a function is negative. Flat pieces find the nearest part of its wall, and
// its corners; the function itself then gives the point, the normal and the side.
#include <span>
#include <utility>

#include "recon/src/shapes/box_tree.hpp"
#include "recon/src/shapes/contour.hpp"
#include "recon/src/shapes/nearest_foot.hpp"

namespace ghostcell {
namespace shapes {
namespace {

class SegmentShape final : public Shape<2> {
 public:
  explicit SegmentShape(Contour<2> contour) : contour_(std::move(contour)), tree_(boxes()) {}

  WallPoint<2> nearest(const Vec<2>& x) const override {
    NearestFoot<2> feet(x, bounds());
    const auto visit = [&](int piece) {
      const auto [from, to] = ends(piece);
      const Vec<2> side = to - from;
      if (norm(side) <= feet.tie()) return feet.reach();
      const double share = std::clamp(dot(x - from, side) / dot(side, side), 0.0, 1.0);
      feet.offer({from + share * side, normalised(Vec<2>{side[1], -side[0]}),
                  share > 0 && share < 1 ? 1 : 0});
      return feet.reach();
    };
    tree_.search(x, std::cref(visit));
    return feet.wall_point();
  }
  Bounds<2> bounds() const override { return tree_.bounds(); }

 private:
  std::array<Vec<2>, 2> ends(int piece) const {
    return {contour_.vertices[contour_.pieces[piece][0]],
            contour_.vertices[contour_.pieces[piece][1]]};
  }
  std::vector<Bounds<2>> boxes() const {
    std::vector<Bounds<2>> all(contour_.pieces.size());
    for (int piece = 0; piece < std::ssize(all); ++piece) all[piece] = bounds_of(ends(piece));
    return all;
  }

  Contour<2> contour_;
  BoxTree<2> tree_;
};

ShapePtr<2> faceted_shape(Contour<2> contour) {
  return std::make_shared<SegmentShape>(std::move(contour));
}

ShapePtr<3> faceted_shape(Contour<3> contour) {
  return make_mesh({std::move(contour.vertices), std::move(contour.pieces)});
}

template <int Dim>
class ImplicitShape final : public Shape<Dim> {
 public:
  ImplicitShape(LevelSet<Dim> level, Contour<Dim> contour, const Placement<Dim>& placement)
      : level_(std::move(level)), placement_(placement), turn_(placement.angle) {
    const double size = diagonal(bounds_of(contour.vertices));
    // Round numbers, so that the grid round the shape does not depend on the last bits.
    const double per_unit = std::pow(10.0, 11 - std::floor(std::log10(size * placement.scale)));
    const auto edge = [&](int axis, double way) {
      const double reach = support(contour, turn_.undo(way * Vec<Dim>::unit(axis)), size);
      return placement.position[axis] +
             std::round(way * placement.scale * reach * per_unit) / per_unit;
    };
    for (int a = 0; a < Dim; ++a) bounds_.low[a] = edge(a, -1), bounds_.high[a] = edge(a, 1);
    facets_ = faceted_shape(std::move(contour));
  }

  WallPoint<Dim> nearest(const Vec<Dim>& x) const override {
    const WallPoint<Dim> wall = own_nearest(turn_.undo(x - placement_.position) / placement_.scale);
    return {placement_.position + placement_.scale * turn_.apply(wall.point),
            turn_.apply(wall.normal), placement_.scale * wall.distance};
  }
  Bounds<Dim> bounds() const override { return bounds_; }

 private:
  WallPoint<Dim> own_nearest(const Vec<Dim>& x) const {
    const WallPoint<Dim> rough = facets_->nearest(x);
    if (!std::isfinite(rough.distance)) return rough;
    const double side = level_(x) < 0 ? -1 : 1;
    const double gap = std::abs(rough.distance);
    // Clear of the pieces' own error, the way to x is the better guess of the normal.
    const bool clear = gap > level_.cell() / 4;
    const Vec<Dim> normal = clear ? side / gap * (x - rough.point) : rough.normal;
    auto foot = level_.foot(x, {rough.point, normal});
    if (!foot && !clear) {  // a piece may be folded over
      foot = level_.foot(x, {rough.point, level_.uphill(rough.point, level_.cell() / 2)});
    }
    if (foot && side * foot->distance > -1e-6 * level_.cell() &&
        std::abs(foot->distance) < gap + level_.cell() / 2) {
      return *foot;
    }
    return {x - side * gap * normal, normal, side * gap};
  }

  /// The furthest that the shape reaches along a unit vector.
  double support(const Contour<Dim>& contour, const Vec<Dim>& way, double size) const {
    const auto along = [&](const Vec<Dim>& point) { return dot(point, way); };
    const Vec<Dim> furthest = std::ranges::max(contour.vertices, {}, along);
    std::optional<WallPoint<Dim>> foot = WallPoint<Dim>{furthest, way};
    for (int round = 0; foot && round < 3; ++round) {
      foot = level_.foot(foot->point + 100 * size * way, *foot);
    }
    const double sure =
        along(std::ranges::max(std::span(contour.vertices).first(contour.on_wall), {}, along));
    return foot ? std::max(along(foot->point), sure) : along(furthest);
  }

  LevelSet<Dim> level_;
  Placement<Dim> placement_;
  Turn turn_;
  Bounds<Dim> bounds_;
  ShapePtr<Dim> facets_;
};

}  // namespace
}  // namespace shapes

template <int Dim>
ShapePtr<Dim> make_implicit(LevelFunction<Dim> function, const Bounds<Dim>& bounds,
                            const Placement<Dim>& placement, double finest) {
  shapes::require_positive(placement.scale, "a shape's scale");
  shapes::require_finite(placement.position, "a shape's position");
  for (int a = 0; a < Dim; ++a) {
    const double size = bounds.high[a] - bounds.low[a];
    shapes::require_positive(size, "the extent of a shape's bounds");
    if (size < 1e8 * shapes::round_off(bounds) || size < 1e-30) {
      throw BadInput(
          "the bounds are too narrow for their length, or their distance from the origin");
    }
  }
  const shapes::Lattice<Dim> lattice =
      shapes::sample_signs(function, bounds, finest / placement.scale);
  shapes::LevelSet<Dim> level(std::move(function), bounds, std::ranges::max(lattice.step));
  shapes::Contour<Dim> contour = shapes::trace_contour(level, lattice);
  return std::make_shared<shapes::ImplicitShape<Dim>>(std::move(level), std::move(contour),
                                                      placement);
}

template ShapePtr<2> make_implicit(LevelFunction<2>, const Bounds<2>&, const Placement<2>&, double);
template ShapePtr<3> make_implicit(LevelFunction<3>, const Bounds<3>&, const Placement<3>&, double);

}  // namespace ghostcell
