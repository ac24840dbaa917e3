#include "recon/geometry/polygon_mesh.hpp"

#include <algorithm>

#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

/// A face without area becomes a fan, which still joins its neighbours.
void add_face(const std::vector<Vec<3>>& corners, std::vector<shapes::Triangle>& triangles,
              const Geometry& geometry) {
  // A face with a hole comes twice by each end of the bridge to it.
  Ring ring;
  for (const Vec<3>& corner : corners)
    ring.push_back(static_cast<int>(std::ranges::find(corners, corner) - corners.begin()));
  const auto cover = ring.size() > 3 ? triangulate(ring, {}, corners) : std::nullopt;
  if (cover) {
    for (const auto& [a, b, c] : *cover) triangles.push_back({corners[a], corners[b], corners[c]});
    return;
  }
  const double size = shapes::diagonal(shapes::bounds_of(corners));
  for (std::size_t i = 2; i < corners.size(); ++i) {
    triangles.push_back({corners[0], corners[i - 1], corners[i]});
    if (ring.size() > 3 && shapes::is_wider(triangles.back(), 1e-5 * size)) {
      throw BadInput(fmt::format("{}: the face at {} crosses itself; export triangles",
                                 geometry.name, place_text(corners[0])));
    }
  }
}

}  // namespace

std::vector<shapes::Triangle> triangles_of(const PolygonMesh& mesh, const Geometry& geometry) {
  std::vector<shapes::Triangle> triangles;
  std::vector<Vec<3>> corners;
  std::size_t next = 0;
  for (const std::size_t end : mesh.face_ends) {
    for (corners.clear(); next < end; ++next) corners.push_back(mesh.vertices[mesh.corners[next]]);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    if (corners.front() == corners.back()) corners.pop_back();
    add_face(corners, triangles, geometry);
    if (triangles.size() <= most_triangles) continue;
    throw BadInput(fmt::format("{}: over the limit of {} triangles; export a coarser mesh",
                               geometry.name, most_triangles));
  }
  return triangles;
}

}  // namespace ghostcell::geometry
