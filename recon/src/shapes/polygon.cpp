#include "recon/src/shapes/polygon.hpp"

#include <optional>

#include "recon/src/shapes/box_tree.hpp"
#include "recon/src/shapes/frame.hpp"

namespace ghostcell::shapes {
namespace {

struct PolygonSide {
  std::array<Vec<2>, 2> ends;
  int polygon = 0;
  int number = 0;

  Vec<2> direction() const { return ends[1] - ends[0]; }
  /// How far a point lies to the left, times the side's length.
  double left(const Vec<2>& point) const { return cross(direction(), point - ends[0])[2]; }
};

/// For sides whose boxes meet, which settles the case of sides in one line.
std::optional<Vec<2>> meeting_point(const PolygonSide& one, const PolygonSide& other) {
  const auto same_side = [](double a, double b) { return (a > 0 && b > 0) || (a < 0 && b < 0); };
  const double start = one.left(other.ends[0]);
  const double end = one.left(other.ends[1]);
  if (same_side(start, end) || same_side(other.left(one.ends[0]), other.left(one.ends[1]))) {
    return std::nullopt;
  }
  return other.ends[0] + (start == end ? 0 : start / (start - end)) * other.direction();
}

std::optional<Vec<2>> fold_point(const PolygonSide& before, const PolygonSide& after) {
  if (before.left(after.ends[1]) == 0 && dot(before.direction(), after.direction()) < 0) {
    return after.ends[0];
  }
  return std::nullopt;
}

}  // namespace

double signed_area(const Polygon& polygon) {
  double sum = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    sum += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0])[2];
  }
  return sum / 2;
}

void drop_repeats(Polygon& polygon) {
  const double tie = 50 * round_off(bounds_of(polygon));
  const auto same = [&](const Vec<2>& a, const Vec<2>& b) { return norm(a - b) <= tie; };
  polygon.erase(std::unique(polygon.begin(), polygon.end(), same), polygon.end());
  while (polygon.size() > 1 && same(polygon.front(), polygon.back())) polygon.pop_back();
}

double angle_between(const Vec<2>& from, const Vec<2>& to) {
  return std::atan2(cross(from, to)[2], dot(from, to));
}

std::vector<SideCrossing> find_crossings(const std::vector<Polygon>& polygons, std::size_t most) {
  std::vector<PolygonSide> sides;
  std::vector<Bounds<2>> boxes;
  for (int p = 0; p < std::ssize(polygons); ++p) {
    const Polygon& points = polygons[p];
    for (int i = 0; i < std::ssize(points); ++i) {
      sides.push_back({{points[i], points[(i + 1) % points.size()]}, p, i});
      boxes.push_back(bounds_of(sides.back().ends));
    }
  }
  const auto follows = [&](const PolygonSide& after, const PolygonSide& before) {
    return after.polygon == before.polygon &&
           after.number == (before.number + 1) % std::ssize(polygons[after.polygon]);
  };
  std::vector<SideCrossing> crossings;
  BoxTree<2>(std::move(boxes)).for_each_pair([&](int first, int second) {
    const PolygonSide& one = sides[first];
    const PolygonSide& other = sides[second];
    const std::optional<Vec<2>> place = follows(other, one)   ? fold_point(one, other)
                                        : follows(one, other) ? fold_point(other, one)
                                                              : meeting_point(one, other);
    if (place) {
      crossings.push_back({{one.polygon, other.polygon}, {one.number, other.number}, *place});
    }
    return crossings.size() < most;
  });
  return crossings;
}

}  // namespace ghostcell::shapes
