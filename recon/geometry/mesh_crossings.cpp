// Triangles that pass through each other.
#include <optional>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::geometry {
namespace {

/// Where an edge of `cutter` passes through `target`, with both its ends more than `depth` clear
/// of that plane. A negative depth also finds edges that only touch it.
std::optional<Vec<3>> piercing(const shapes::Triangle& cutter, const shapes::Triangle& target,
                               const Vec<3>& normal, double depth) {
  std::array<double, 3> height{};
  for (int c = 0; c < 3; ++c) height[c] = dot(cutter[c] - target[0], normal);
  for (int c = 0; c < 3; ++c) {
    const int next = (c + 1) % 3;
    const auto [low, high] = std::minmax(height[c], height[next]);
    if (low >= -depth || high <= depth || high - low <= 2 * std::abs(depth)) continue;
    const double share = std::clamp(height[c] / (height[c] - height[next]), 0.0, 1.0);
    const Vec<3> point = cutter[c] + share * (cutter[next] - cutter[c]);
    bool within = true;
    for (int e = 0; e < 3; ++e) {
      const Vec<3> side = target[(e + 1) % 3] - target[e];
      within = within && dot(cross(side, point - target[e]), normal) >= -1e-12 * dot(side, side);
    }
    if (within) return point;
  }
  return std::nullopt;
}

int shared_vertices(const std::array<int, 3>& one, const std::array<int, 3>& other) {
  int shared = 0;
  for (const int vertex : one)
    shared += vertex == other[0] || vertex == other[1] || vertex == other[2];
  return shared;
}

}  // namespace

std::vector<bool> find_touching_parts(const TriangleMesh& mesh, const MeshParts& parts,
                                      Geometry& geometry) {
  // STL files hold single precision: a shallower crossing is the rounding of a valid surface.
  const double rounding = rounding_of(geometry, 2e-7);
  std::vector<Vec<3>> normals(mesh.triangles.size());  // zero for a triangle without area
  for (std::size_t t = 0; t < normals.size(); ++t) {
    const shapes::Triangle triangle = shapes::triangle_of(mesh, t);
    if (shapes::is_wider(triangle, rounding))
      normals[t] = shapes::normalised(shapes::area_normal(triangle));
  }
  std::vector<bool> touching(parts.count);
  std::optional<Vec<3>> contact;
  shapes::BoxTree<3>(shapes::triangle_boxes(mesh)).for_each_pair([&](int first, int second) {
    if (shared_vertices(mesh.triangles[first], mesh.triangles[second]) > 1) return true;

    const bool one_part = parts.part[first] == parts.part[second];
    const shapes::Triangle one = shapes::triangle_of(mesh, first);
    const shapes::Triangle other = shapes::triangle_of(mesh, second);
    std::optional<Vec<3>> place =
        piercing(one, other, normals[second], one_part ? rounding : -rounding);
    if (!place) place = piercing(other, one, normals[first], one_part ? rounding : -rounding);
    if (!place) return true;
    if (one_part) {
      throw MeshFault(
          fmt::format("the surface crosses itself at {}; repair it in a CAD or mesh program",
                      place_text(*place)));
    }
    touching[parts.part[first]] = true;
    touching[parts.part[second]] = true;
    contact = place;
    return true;
  });
  if (contact) {
    geometry.warnings.push_back(fmt::format(
        "its parts touch or cross each other, as at {}, so each is a body of its own: add their "
        "forces; the volume counts what they share twice",
        place_text(*contact)));
  }
  return touching;
}

}  // namespace ghostcell::geometry
