// Covering a flat polygon in space with triangles.
#pragma once

#include <optional>
#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::geometry {

/// The numbers of a polygon's vertices, in order.
using Ring = std::vector<int>;

/// The work goes with the square of this.
inline constexpr std::size_t most_ring_vertices = 10'000;

/// The normal about which the ring runs anticlockwise, times twice its area.
Vec<3> ring_normal(const Ring& ring, const std::vector<Vec<3>>& vertices);

/// Whether a point, seen along the ring's normal, lies within it.
bool ring_surrounds(const Ring& ring, const std::vector<Vec<3>>& vertices, const Vec<3>& point);

/// Triangles that run the way of `outer`, and leave the `inner` rings open. Empty if the rings
/// cross or are too long.
std::optional<std::vector<std::array<int, 3>>> triangulate(Ring outer, std::vector<Ring> inner,
                                                           const std::vector<Vec<3>>& vertices);

}  // namespace ghostcell::geometry
