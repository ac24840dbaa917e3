// A closed cubic spline through an outline's points, broken at its corners.
#include <utility>

#include "recon/src/shapes/box_tree.hpp"
#include "recon/src/shapes/cubic.hpp"
#include "recon/src/shapes/polygon.hpp"

namespace ghostcell {
namespace shapes {
namespace {

/// The spline's parameter is the length along the polygon. Curvature is continuous at smooth
/// points; a piece that ends at a corner is a parabola, and one between two corners is straight.
std::vector<Cubic> fit_spline(const Polygon& points, const std::vector<bool>& corner) {
  const std::size_t count = points.size();
  const auto next = [&](std::size_t i) { return i + 1 == count ? 0 : i + 1; };
  std::vector<double> length(count);
  std::vector<Vec<2>> chord(count);
  for (std::size_t i = 0; i < count; ++i) {
    length[i] = norm(points[next(i)] - points[i]);
    chord[i] = (points[next(i)] - points[i]) / length[i];
  }
  std::vector<Vec<2>> slope(count);
  const auto slope_at_end = [&](std::size_t side, std::size_t end, std::size_t other_end) {
    if (!corner[end]) return slope[end];
    return corner[other_end] ? chord[side] : 2 * chord[side] - slope[other_end];
  };
  // Each Jacobi sweep at least halves the error, and treats open and closed stretches alike.
  std::vector<Vec<2>> improved(count);
  for (int sweep = 0; sweep < 56; ++sweep) {
    for (std::size_t before = 0; before < count; ++before) {
      const std::size_t i = next(before);
      const Vec<2> behind = 3 * chord[before] - slope_at_end(before, before, i);
      const Vec<2> ahead = 3 * chord[i] - slope_at_end(i, next(i), i);
      improved[i] =
          (length[i] * behind + length[before] * ahead) / (2 * (length[i] + length[before]));
    }
    slope.swap(improved);
  }
  std::vector<Cubic> pieces;
  for (std::size_t i = 0; i < count; ++i) {
    pieces.push_back(Cubic::hermite(points[i], points[next(i)],
                                    length[i] * slope_at_end(i, i, next(i)),
                                    length[i] * slope_at_end(i, next(i), i)));
  }
  return pieces;
}

/// The pieces that cross another, as they can near a cusp although the polygon's sides do not.
std::vector<std::size_t> tangled_pieces(const std::vector<Cubic>& pieces) {
  constexpr int samples = 6;
  std::vector<std::size_t> tangled;
  Polygon fine;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    for (int s = 0; s < samples; ++s)
      fine.push_back(pieces[i].at(static_cast<double>(s) / samples));
    const std::size_t next = (i + 1) % pieces.size();
    const auto chord = [&](std::size_t p) { return pieces[p].control[3] - pieces[p].control[0]; };
    const double wedge = angle_between(-chord(i), chord(next));
    const double spline_wedge = angle_between(-pieces[i].slope(1), pieces[next].slope(0));
    if (std::abs(wedge) < std::numbers::pi / 4 && spline_wedge / wedge < 0.01) {
      tangled.insert(tangled.end(), {i, next});
    }
  }
  const std::size_t most = fine.size();
  for (const SideCrossing& crossing : find_crossings({std::move(fine)}, most)) {
    for (const int side : crossing.side) tangled.push_back(side / samples);
  }
  return tangled;
}

/// Straightens tangled pieces until none is left: at worst, all the way back to the polygon.
std::vector<Cubic> fit_simple_spline(const Polygon& points) {
  std::vector<bool> corner = find_corners(points);
  while (true) {
    std::vector<Cubic> pieces = fit_spline(points, corner);
    const std::vector<bool> before = corner;
    for (const std::size_t i : tangled_pieces(pieces)) {
      corner[i] = true;
      corner[(i + 1) % points.size()] = true;
    }
    if (corner == before) return pieces;
  }
}

std::vector<Bounds<2>> piece_boxes(const std::vector<Cubic>& pieces) {
  std::vector<Bounds<2>> boxes(pieces.size());
  std::ranges::transform(pieces, boxes.begin(), &Cubic::bounds);
  return boxes;
}

class OutlineShape final : public Shape<2> {
 public:
  explicit OutlineShape(std::vector<Cubic> pieces)
      : pieces_(std::move(pieces)), tree_(piece_boxes(pieces_)), bounds_(tree_.bounds()) {}

  WallPoint<2> nearest(const Vec<2>& x) const override {
    NearestFoot<2> feet(x, bounds_);
    const auto visit = [&](int piece) {
      pieces_[piece].offer_feet(x, feet);
      return feet.reach();
    };
    tree_.search(x, std::cref(visit));
    return feet.wall_point();
  }
  Bounds<2> bounds() const override { return bounds_; }

 private:
  std::vector<Cubic> pieces_;
  BoxTree<2> tree_;
  Bounds<2> bounds_;
};

}  // namespace
}  // namespace shapes

ShapePtr<2> make_outline(std::vector<Vec<2>> points, const Placement<2>& placement) {
  for (const Vec<2>& point : points) shapes::require_finite(point, "an outline's points");
  shapes::drop_repeats(points);
  if (points.size() < 3) throw BadInput("an outline needs at least three distinct points");
  for (const shapes::SideCrossing& crossing : shapes::find_crossings({points}, 1)) {
    throw BadInput("the outline crosses itself at (" + std::to_string(crossing.place[0]) + ", " +
                   std::to_string(crossing.place[1]) + ")");
  }
  if (shapes::signed_area(points) < 0) std::ranges::reverse(points);
  std::vector<shapes::Cubic> pieces = shapes::fit_simple_spline(points);
  for (shapes::Cubic& piece : pieces) shapes::place(piece.control, placement);
  return std::make_shared<shapes::OutlineShape>(std::move(pieces));
}

}  // namespace ghostcell
