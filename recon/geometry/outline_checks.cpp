// Whether the outlines of a file bound solids, and whether those are apart.
#include <algorithm>

#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/polygon.hpp"

namespace ghostcell::geometry {
namespace {

std::string outline_name(const Geometry& geometry, std::size_t number) {
  const Outline& outline = geometry.outlines[number];
  return fmt::format("outline {} ({}lines {} to {})", number + 1,
                     outline.title.empty() ? "" : "\"" + outline.title + "\", ", outline.first_line,
                     outline.last_line);
}

/// Rounding can give both surfaces the same points near a cusp: a tail without thickness.
void cut_thin_tail(Outline& outline, std::vector<std::string>& warnings) {
  const shapes::Polygon& points = outline.points;
  std::size_t cut = 0;
  while (2 * cut + 5 <= points.size() && points[cut + 1] == points[points.size() - 1 - cut]) ++cut;
  if (cut == 0) return;
  warnings.push_back(fmt::format("cut off a tail without thickness, from {} to {}",
                                 place_text(points[cut]), place_text(points[0])));
  outline.points = shapes::Polygon(points.begin() + cut, points.end() - cut);
}

std::string outline_fault(const shapes::Polygon& points) {
  if (points.size() < 3 || shapes::diagonal(shapes::bounds_of(points)) < smallest_extent) {
    return "has fewer than three distinct points";
  }
  const std::vector<shapes::SideCrossing> crossings = shapes::find_crossings({points}, 1);
  if (crossings.empty()) return "";
  const auto [one, other] = crossings.front().side;
  return fmt::format(
      "crosses or touches itself at {}, on its sides from {} and from {}; put the "
      "points in order round the wall",
      place_text(crossings.front().place), place_text(points[one]), place_text(points[other]));
}

bool polygon_contains(const shapes::Polygon& polygon, const Vec<2>& x) {
  bool inside = false;
  const Vec<2>* from = &polygon.back();
  for (const Vec<2>& to : polygon) {
    const bool rises = to[1] > x[1];
    if (rises != ((*from)[1] > x[1]) && rises == (cross(to - *from, x - to)[2] > 0))
      inside = !inside;
    from = &to;
  }
  return inside;
}

std::string find_overlap(const Geometry& geometry) {
  const auto explain = [&](std::size_t one, std::size_t other, const Vec<2>& place) {
    return fmt::format(
        "{} and {} overlap at {}, so they seem to be alternatives and not the "
        "elements of one body; pick one with `element = {}` or `element = {}`",
        outline_name(geometry, one), outline_name(geometry, other), place_text(place), one + 1,
        other + 1);
  };
  std::vector<shapes::Polygon> polygons;
  for (const Outline& outline : geometry.outlines) polygons.push_back(outline.points);
  if (const auto crossings = shapes::find_crossings(polygons, 1); !crossings.empty()) {
    return explain(crossings[0].polygon[0], crossings[0].polygon[1], crossings[0].place);
  }
  for (std::size_t inner = 0; inner < polygons.size(); ++inner) {
    for (std::size_t outer = 0; outer < polygons.size(); ++outer) {
      if (inner == outer || !polygon_contains(polygons[outer], polygons[inner][0])) continue;
      return explain(std::min(inner, outer), std::max(inner, outer), polygons[inner][0]);
    }
  }
  return "";
}

bool is_in_percent_of_chord(const Outline& outline) {
  const Bounds<2> box = shapes::bounds_of(outline.points);
  return outline.points.size() >= 10 && std::abs(box.low[0]) < 1 &&
         std::abs(box.high[0] - 100) < 1 && box.high[1] - box.low[1] < 50;
}

/// A polygon's last side is like its others; a curve with a wide gap may have lost its end.
bool has_wide_gap(const Outline& outline) {
  const shapes::Polygon& points = outline.points;
  const double step = std::max(norm(points[1] - points[0]), norm(points.back() - points.end()[-2]));
  return points.size() >= 10 && outline.gap > 1.5 * step &&
         outline.gap > 0.03 * shapes::diagonal(shapes::bounds_of(points));
}

}  // namespace

void check_outlines(Geometry& geometry) {
  for (std::size_t i = 0; i < geometry.outlines.size(); ++i) {
    Outline& outline = geometry.outlines[i];
    cut_thin_tail(outline, geometry.warnings);
    if (const std::string fault = outline_fault(outline.points); !fault.empty()) {
      geometry.fault = outline_name(geometry, i) + " " + fault;
      return;
    }
    if (has_wide_gap(outline)) {
      geometry.warnings.push_back(
          fmt::format("{} is closed by a long straight line, from {} to {}; is the file cut short?",
                      outline_name(geometry, i), place_text(outline.points.back()),
                      place_text(outline.points[0])));
    }
  }
  if (geometry.outlines.size() > 1) geometry.overlap = find_overlap(geometry);
  geometry.percent_of_chord = std::ranges::all_of(geometry.outlines, is_in_percent_of_chord);
}

}  // namespace ghostcell::geometry
