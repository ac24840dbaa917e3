// Where two patches of a surface were cut differently, vertices of one lie on edges of the other.
#include <map>
#include <set>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::geometry {
namespace {

/// For each open edge, the vertices of other open edges that lie on it, by how far along.
using Junctions = std::map<int, std::map<double, int>>;

Junctions find_junctions(const LinkedMesh& mesh, double rounding) {
  const std::vector<int> edges = mesh.open_edges();
  const Vec<3> margin{rounding, rounding, rounding};
  std::vector<Bounds<3>> boxes;
  for (const int edge : edges) {
    const Bounds<3> box =
        shapes::bounds_of(std::array{mesh.vertices[mesh.from(edge)], mesh.vertices[mesh.to(edge)]});
    boxes.push_back({box.low - margin, box.high + margin});
  }
  Junctions junctions;
  const auto try_ends = [&](int edge, int other) {
    const Vec<3> side = mesh.vertices[mesh.to(edge)] - mesh.vertices[mesh.from(edge)];
    for (const int vertex : {mesh.from(other), mesh.to(other)}) {
      if (std::ranges::count(mesh.triangles[edge / 3], vertex) > 0) continue;
      const Vec<3> offset = mesh.vertices[vertex] - mesh.vertices[mesh.from(edge)];
      const double along = dot(offset, side) / dot(side, side);
      const double reach = std::min(rounding, 0.02 * std::min(along, 1 - along) * norm(side));
      if (norm(offset - along * side) < reach) junctions[edge][along] = vertex;
    }
  };
  shapes::BoxTree<3>(std::move(boxes)).for_each_pair([&](int first, int second) {
    try_ends(edges[first], edges[second]);
    try_ends(edges[second], edges[first]);
    return true;
  });
  return junctions;
}

/// Replaces a triangle by a fan from its centre to all the vertices on its edges.
void split_triangle(LinkedMesh& mesh, int triangle, const Junctions& junctions) {
  std::vector<int> rim;
  for (int edge = 3 * triangle; edge < 3 * triangle + 3; ++edge) {
    rim.push_back(mesh.from(edge));
    if (!junctions.contains(edge)) continue;
    for (const auto& [along, vertex] : junctions.at(edge)) rim.push_back(vertex);
  }
  const int centre = static_cast<int>(mesh.vertices.size());
  mesh.vertices.push_back(shapes::centroid(shapes::triangle_of(mesh, triangle)));
  mesh.triangles[triangle] = {centre, rim.back(), rim.front()};
  for (std::size_t i = 1; i < rim.size(); ++i)
    mesh.triangles.push_back({centre, rim[i - 1], rim[i]});
}

}  // namespace

bool split_at_junctions(LinkedMesh& mesh, double rounding, Geometry& geometry) {
  const Junctions junctions = find_junctions(mesh, rounding);
  if (junctions.empty()) return false;
  geometry.warnings.push_back(fmt::format(
      "split {} at the vertices that lie on them, the first at {}",
      counted(junctions.size(), "edge"), place_text(mesh.middle(junctions.begin()->first))));
  std::set<int> triangles;
  for (const auto& [edge, vertices] : junctions) triangles.insert(edge / 3);
  for (const int triangle : triangles) split_triangle(mesh, triangle, junctions);
  return true;
}

}  // namespace ghostcell::geometry
