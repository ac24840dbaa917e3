// Closed polygons: side i runs from point i to the next, and the last side back to the first point.
#pragma once

#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::shapes {

using Polygon = std::vector<Vec<2>>;

/// Positive if the polygon runs anticlockwise.
double signed_area(const Polygon& polygon);

/// Drops each point that repeats the one before it, and a last point that repeats the first.
void drop_repeats(Polygon& polygon);

/// The angle from one direction to another, anticlockwise, in radians.
double angle_between(const Vec<2>& from, const Vec<2>& to);

struct SideCrossing {
  std::array<int, 2> polygon{};
  std::array<int, 2> side{};
  Vec<2> place;
};

/// The first `most` places found where sides cross, touch or fold back on each other.
std::vector<SideCrossing> find_crossings(const std::vector<Polygon>& polygons, std::size_t most);

/// For each point, whether the outline has a corner there or passes through smoothly.
std::vector<bool> find_corners(const Polygon& polygon);

}  // namespace ghostcell::shapes
