// Edges that more than two triangles share: faces that repeat, and closed parts that meet.
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <numbers>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

/// Keeps one of triangles that repeat. With `cancel` it keeps none of a pair back to back.
void drop_repeated(LinkedMesh& mesh, bool cancel, Geometry& geometry) {
  const auto sorted = [](std::array<int, 3> corner) {
    std::ranges::sort(corner);
    return corner;
  };
  const auto winding = [cancel](const std::array<int, 3>& c) {
    return !cancel || (c[0] < c[1]) + (c[1] < c[2]) + (c[2] < c[0]) == 2 ? 1 : -1;
  };
  std::map<std::array<int, 3>, int> net_winding;
  for (const auto& corner : mesh.triangles) net_winding[sorted(corner)] += winding(corner);
  std::vector<std::array<int, 3>> kept;
  Vec<3> place;
  for (const auto& corner : mesh.triangles) {
    int& net = net_winding[sorted(corner)];
    if (net * winding(corner) > 0) {
      kept.push_back(corner);
      net = 0;
    } else {
      place = mesh.vertices[corner[0]];
    }
  }
  if (kept.size() == mesh.triangles.size()) return;
  geometry.warnings.push_back(fmt::format(
      "dropped {}, one at {}", counted(mesh.triangles.size() - kept.size(), "repeated triangle"),
      place_text(place)));
  mesh.triangles = std::move(kept);
  mesh.link();
}

/// Triangles back to back are a wall within the solid, unless dropping them opens a hole.
bool drop_inner_walls(LinkedMesh& mesh, Geometry& geometry) {
  const std::size_t open = mesh.open_edges().size();
  drop_repeated(mesh, true, geometry);
  return mesh.open_edges().size() <= open;
}

bool drop_back_sides(LinkedMesh& mesh, Geometry& geometry) {
  drop_repeated(mesh, false, geometry);
  return true;
}

/// Sorts the copies of one edge round it, so that the first two enclose solid, and so on. A copy
/// that runs along the axis has its solid at smaller angles.
void sort_round_edge(const LinkedMesh& mesh, std::vector<int>& edges) {
  constexpr double gap = 1e-3;  // radians by which faces that lie on each other are parted
  const int start = mesh.from(edges[0]);
  const Vec<3> axis = shapes::normalised(mesh.vertices[mesh.to(edges[0])] - mesh.vertices[start]);
  const auto across = [&](int edge) {
    return cross(axis,
                 mesh.vertices[mesh.triangles[edge / 3][(edge + 2) % 3]] - mesh.vertices[start]);
  };
  const auto angle = [&, first = across(edges[0])](int edge) {
    const Vec<3> own = across(edge);
    return std::remainder(std::atan2(dot(cross(first, own), axis), dot(first, own)) +
                              (mesh.from(edge) == start ? -gap : gap),
                          2 * std::numbers::pi);
  };
  std::ranges::sort(edges, {}, angle);
  if (mesh.from(edges[0]) == start) std::rotate(edges.begin(), edges.begin() + 1, edges.end());
}

/// Pairs the triangles at each edge, and gives each fan of them round a vertex its own copy of it.
bool separate_parts(LinkedMesh& mesh, bool by_angle) {
  const auto next_corner = [](int edge) { return edge - edge % 3 + (edge + 1) % 3; };
  const std::vector<std::pair<std::size_t, int>> all = mesh.edges_by_ends();
  boost::disjoint_sets_with_storage<> fans(all.size());
  std::vector<int> edges;
  for (std::size_t i = 0; i < all.size(); ++i) {
    edges.push_back(all[i].second);
    if (i + 1 < all.size() && all[i + 1].first == all[i].first) continue;
    if (edges.size() > 2 && edges.size() % 2 == 1) return false;
    if (edges.size() > 2 && by_angle) sort_round_edge(mesh, edges);
    for (std::size_t e = 1; e < edges.size(); e += 2) {
      const bool opposed = mesh.from(edges[e]) != mesh.from(edges[e - 1]);
      const bool alternates = opposed && mesh.from(edges[e - 1]) == mesh.from(edges[0]);
      if (edges.size() > 2 && by_angle && !alternates) return false;
      fans.union_set(edges[e - 1], opposed ? next_corner(edges[e]) : edges[e]);
      fans.union_set(next_corner(edges[e - 1]), opposed ? edges[e] : next_corner(edges[e]));
    }
    edges.clear();
  }
  std::vector<Vec<3>> vertices;
  std::vector<int> numbers(all.size(), -1);
  for (int corner = 0; corner < std::ssize(all); ++corner) {
    int& number = numbers[fans.find_set(corner)];
    if (number < 0) {
      number = static_cast<int>(vertices.size());
      vertices.push_back(mesh.vertices[mesh.from(corner)]);
    }
    mesh.triangles[corner / 3][corner % 3] = number;
  }
  mesh.vertices = std::move(vertices);
  mesh.link();
  return mesh.crowded == LinkedMesh::open;
}

/// Faces that are given on both sides, but cut into other triangles there, have been separated into
/// outward and inward parts whose volumes cancel.
void drop_inward_parts(LinkedMesh& mesh, Geometry& geometry) {
  LinkedMesh oriented = mesh;
  const MeshParts parts = orient(oriented);
  std::vector<double> volumes(parts.count);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const shapes::Triangle triangle = shapes::triangle_of(mesh, t);
    volumes[parts.part[t]] += dot(triangle[0] - mesh.vertices[0], shapes::area_normal(triangle));
  }
  double net = 0;
  double gross = 0;
  for (const double volume : volumes) net += volume, gross += std::abs(volume);
  if (std::abs(net) > 1e-3 * gross) return;
  std::vector<std::array<int, 3>> outward;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (volumes[parts.part[t]] > 0) outward.push_back(mesh.triangles[t]);
  }
  geometry.warnings.push_back(
      fmt::format("its faces are given on both sides: dropped {} of the back sides",
                  counted(mesh.triangles.size() - outward.size(), "triangle")));
  mesh.triangles = std::move(outward);
  mesh.link();
}

bool separate_by_angle(LinkedMesh& mesh, Geometry& geometry) {
  if (!separate_parts(mesh, true)) return false;
  drop_inward_parts(mesh, geometry);
  return true;
}

/// An assembly is written part by part, which also tells parts that overlap or are inside out.
bool separate_by_order(LinkedMesh& mesh, Geometry& /*geometry*/) {
  return separate_parts(mesh, false);
}

}  // namespace

std::span<const CrowdingCure> crowding_cures() {
  static constexpr std::array<CrowdingCure, 4> cures{drop_inner_walls, drop_back_sides,
                                                     separate_by_angle, separate_by_order};
  return cures;
}

}  // namespace ghostcell::geometry
