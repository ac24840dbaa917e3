// Finding which triangles share a vertex or an edge: STL files do not say.
#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::geometry {
namespace {

struct VertexHash {
  std::size_t operator()(const Vec<3>& vertex) const {
    const std::array<double, 3> bits{vertex[0] + 0.0, vertex[1] + 0.0, vertex[2] + 0.0};  // no -0
    return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bits.data()), sizeof bits});
  }
};

LinkedMesh join_equal_vertices(const std::vector<shapes::Triangle>& triangles) {
  LinkedMesh mesh;
  mesh.triangles.resize(triangles.size());
  std::unordered_map<Vec<3>, int, VertexHash> numbers(triangles.size());
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    for (int c = 0; c < 3; ++c) {
      const auto [entry, is_new] = numbers.try_emplace(triangles[t][c], mesh.vertices.size());
      if (is_new) mesh.vertices.push_back(triangles[t][c]);
      mesh.triangles[t][c] = entry->second;
    }
  }
  return mesh;
}

std::size_t drop_collapsed(TriangleMesh& mesh) {
  return std::erase_if(mesh.triangles, [](const std::array<int, 3>& corner) {
    return corner[0] == corner[1] || corner[1] == corner[2] || corner[2] == corner[0];
  });
}

/// Closes the cracks that rounding leaves. No vertex moves by much of an edge's length.
bool join_near_vertices(LinkedMesh& mesh, double rounding, Geometry& geometry) {
  std::map<int, double> reach;
  for (const int edge : mesh.open_edges()) {
    const double length = norm(mesh.vertices[mesh.to(edge)] - mesh.vertices[mesh.from(edge)]);
    for (const int vertex : {mesh.from(edge), mesh.to(edge)}) {
      double& limit = reach.try_emplace(vertex, rounding).first->second;
      limit = std::min(limit, 0.02 * length);
    }
  }
  std::vector<int> loose;
  std::vector<Bounds<3>> boxes;
  for (const auto& [vertex, limit] : reach) {
    const Vec<3> margin{limit, limit, limit};
    loose.push_back(vertex);
    boxes.push_back({mesh.vertices[vertex] - margin, mesh.vertices[vertex] + margin});
  }
  std::vector<int> target(mesh.vertices.size());
  std::iota(target.begin(), target.end(), 0);
  shapes::BoxTree<3>(std::move(boxes)).for_each_pair([&](int first, int second) {
    target[loose[second]] = std::min(target[loose[second]], loose[first]);
    return true;
  });
  std::size_t joined = 0;
  double widest = 0;
  for (const int vertex : loose) {
    if (target[vertex] == vertex) continue;
    target[vertex] = target[target[vertex]];
    widest = std::max(widest, norm(mesh.vertices[vertex] - mesh.vertices[target[vertex]]));
    ++joined;
  }
  if (joined == 0) return false;
  for (auto& corners : mesh.triangles) {
    for (int& vertex : corners) vertex = target[vertex];
  }
  geometry.warnings.push_back(fmt::format("closed cracks up to {:.2g} wide by welding {}", widest,
                                          counted(joined, "point")));
  return true;
}

}  // namespace

std::vector<int> LinkedMesh::open_edges() const {
  std::vector<int> edges;
  for (int edge = 0; edge < std::ssize(mate); ++edge) {
    if (mate[edge] == open) edges.push_back(edge);
  }
  return edges;
}

std::vector<std::pair<std::size_t, int>> LinkedMesh::edges_by_ends() const {
  std::vector<std::pair<std::size_t, int>> edges(3 * triangles.size());
  for (int edge = 0; edge < std::ssize(edges); ++edge) {
    const auto [low, high] = std::minmax({from(edge), to(edge)});
    edges[edge] = {low * vertices.size() + high, edge};
  }
  std::stable_sort(edges.begin(), edges.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  return edges;
}

void LinkedMesh::link() {
  const std::vector<std::pair<std::size_t, int>> edges = edges_by_ends();
  mate.assign(edges.size(), open);
  crowded = open;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (edges[i].first != edges[i - 1].first) continue;
    if (mate[edges[i - 1].second] != open) crowded = edges[i].second;
    mate[edges[i].second] = edges[i - 1].second;
    mate[edges[i - 1].second] = edges[i].second;
  }
}

void shrink_bounds(const TriangleMesh& mesh, Geometry& geometry) {
  if (mesh.triangles.empty()) return;
  geometry.bounds = shapes::empty_bounds<3>();
  for (const auto& corners : mesh.triangles) {
    for (const int vertex : corners) shapes::enclose(geometry.bounds, mesh.vertices[vertex]);
  }
}

LinkedMesh weld(const std::vector<shapes::Triangle>& triangles, Geometry& geometry) {
  LinkedMesh mesh = join_equal_vertices(triangles);
  std::size_t collapsed = drop_collapsed(mesh);
  shrink_bounds(mesh, geometry);
  mesh.link();
  const double rounding = rounding_of(geometry, 1e-5);
  if (join_near_vertices(mesh, rounding, geometry)) {
    collapsed += drop_collapsed(mesh);
    mesh.link();
  }
  if (split_at_junctions(mesh, rounding, geometry)) mesh.link();
  if (collapsed > 0) {
    geometry.notes.push_back(
        fmt::format("skipped {} with two equal vertices", counted(collapsed, "triangle")));
  }
  shrink_bounds(mesh, geometry);
  return mesh;
}

}  // namespace ghostcell::geometry
