// Making a welded surface two-sided and closed.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/triangulation.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::geometry {
namespace {

constexpr std::size_t most_hole_edges = 8;
/// How far the rim of an open end may leave its plane, over the root of its area.
constexpr double flat_end_slack = 0.01;

struct RimPlane {
  Vec<3> point;
  Vec<3> normal;
  double slack = 0;

  bool holds(const Ring& rim, const std::vector<Vec<3>>& vertices) const {
    return std::ranges::all_of(
        rim, [&](int vertex) { return std::abs(dot(vertices[vertex] - point, normal)) < slack; });
  }
};

struct Hole {
  Ring rim;  ///< in the direction that the missing triangles would run
  int part = 0;
  std::optional<RimPlane> plane{};
  std::vector<Ring> inner{};  ///< rims within this one, as at the end of two coaxial tubes
  bool within_cap = false;    ///< it is one of those
};

std::vector<Hole> find_holes(const LinkedMesh& mesh, const MeshParts& parts) {
  std::multimap<std::pair<int, int>, int> onward;  // by part and vertex
  for (const int edge : mesh.open_edges()) {
    onward.insert({{parts.part[edge / 3], mesh.to(edge)}, mesh.from(edge)});
  }
  std::vector<Hole> holes;
  while (!onward.empty()) {
    const auto [part, start] = onward.begin()->first;
    std::vector<int> path{start};
    std::unordered_map<int, std::size_t> place_on_path{{start, 0}};
    for (auto step = onward.begin(); step != onward.end();
         step = onward.find({part, path.back()})) {
      const auto [visit, is_new] = place_on_path.try_emplace(step->second, path.size());
      onward.erase(step);
      if (is_new) {
        path.push_back(visit->first);
        continue;
      }
      holes.push_back({{path.begin() + visit->second, path.end()}, part});
      for (; path.back() != visit->first; path.pop_back()) place_on_path.erase(path.back());
    }
  }
  return holes;
}

/// Whether the triangles from the rim's first vertex all face nearly one way, or have no area.
bool fan_is_flat(const std::vector<int>& rim, const std::vector<Vec<3>>& vertices) {
  Vec<3> total;
  double area = 0;
  double reach = 0;
  for (std::size_t i = 2; i < rim.size(); ++i) {
    const shapes::Triangle fan{vertices[rim[0]], vertices[rim[i - 1]], vertices[rim[i]]};
    total += shapes::area_normal(fan);
    area += norm(shapes::area_normal(fan));
    reach = std::max(reach, shapes::diagonal(shapes::bounds_of(fan)));
  }
  return area - norm(total) <= 0.02 * area + 1e-5 * reach * reach;
}

/// Turns the rim to start where a fan covers the hole.
bool find_fan(std::vector<int>& rim, const std::vector<Vec<3>>& vertices) {
  if (rim.size() > most_hole_edges) return false;
  for (std::size_t tries = 0; tries < rim.size(); ++tries) {
    if (fan_is_flat(rim, vertices)) return true;
    std::rotate(rim.begin(), rim.begin() + 1, rim.end());
  }
  return false;
}

std::optional<RimPlane> plane_of(const Ring& rim, const std::vector<Vec<3>>& vertices) {
  const Vec<3> normal = ring_normal(rim, vertices);
  RimPlane plane{{}, shapes::normalised(normal), flat_end_slack * std::sqrt(norm(normal) / 2)};
  for (const int vertex : rim) plane.point += vertices[vertex] / rim.size();
  return plane.holds(rim, vertices) ? std::optional(plane) : std::nullopt;
}

Bounds<3> rim_bounds(const Hole& hole, const std::vector<Vec<3>>& vertices) {
  Bounds<3> box = shapes::empty_bounds<3>();
  for (const int vertex : hole.rim) shapes::enclose(box, vertices[vertex]);
  return box;
}

/// Finds the planes. A rim within one other is left open by that one's cap, and a rim within two
/// has a cap of its own again.
void nest_holes(std::vector<Hole>& holes, const std::vector<Vec<3>>& vertices) {
  std::vector<Bounds<3>> boxes;
  std::vector<double> size;
  for (Hole& hole : holes) {
    hole.plane = plane_of(hole.rim, vertices);
    const double slack = size.emplace_back(hole.plane ? hole.plane->slack : 0);
    const Bounds<3> box = rim_bounds(hole, vertices);
    boxes.push_back(
        {box.low - Vec<3>{slack, slack, slack}, box.high + Vec<3>{slack, slack, slack}});
  }
  std::vector<int> container(holes.size(), -1);
  shapes::BoxTree<3>(std::move(boxes)).for_each_pair([&](int outer, int inner) {
    if (size[outer] < size[inner]) std::swap(outer, inner);
    const std::optional<RimPlane>& plane = holes[outer].plane;
    const Ring& rim = holes[inner].rim;
    if (plane && size[inner] > 0 && size[inner] < size[outer] && plane->holds(rim, vertices) &&
        (container[inner] < 0 || size[outer] < size[container[inner]]) &&
        std::ranges::count(holes[outer].rim, rim[0]) == 0 &&
        ring_surrounds(holes[outer].rim, vertices, vertices[rim[0]])) {
      container[inner] = outer;
    }
    return true;
  });
  for (std::size_t h = 0; h < holes.size(); ++h) {
    for (int outer = container[h]; outer >= 0; outer = container[outer])
      holes[h].within_cap = !holes[h].within_cap;
    if (holes[h].within_cap) holes[container[h]].inner.push_back(holes[h].rim);
  }
}

/// After caps have joined surfaces that were turned each on its own.
void orient_again(LinkedMesh& mesh, MeshParts& parts) {
  mesh.link();
  if (mesh.crowded != LinkedMesh::open) {
    throw MeshFault(
        fmt::format("the open ends at {} cannot be capped; close them in a CAD or mesh program",
                    place_text(mesh.middle(mesh.crowded))));
  }
  MeshParts joined = orient(mesh);
  joined.turned.resize(parts.turned.size());
  for (std::size_t t = 0; t < parts.turned.size(); ++t)
    joined.turned[t] = joined.turned[t] != parts.turned[t];
  parts = std::move(joined);
}

}  // namespace

MeshParts orient(LinkedMesh& mesh) {
  const int count = static_cast<int>(mesh.triangles.size());
  MeshParts parts{std::vector<int>(count, -1), std::vector<bool>(count), 0};
  std::vector<int> pending;
  for (int seed = 0; seed < count; ++seed) {
    if (parts.part[seed] >= 0) continue;
    parts.part[seed] = parts.count++;
    for (pending = {seed}; !pending.empty();) {
      const int triangle = pending.back();
      pending.pop_back();
      for (int edge = 3 * triangle; edge < 3 * triangle + 3; ++edge) {
        const int mate = mesh.mate[edge];
        if (mate == LinkedMesh::open) continue;
        const bool turned = parts.turned[triangle] != (mesh.from(edge) == mesh.from(mate));
        if (parts.part[mate / 3] < 0) {
          parts.part[mate / 3] = parts.part[seed];
          parts.turned[mate / 3] = turned;
          pending.push_back(mate / 3);
        } else if (parts.turned[mate / 3] != turned) {
          throw MeshFault(
              fmt::format("the surface twists at {}, so that it has no inside; repair it",
                          place_text(mesh.middle(edge))));
        }
      }
    }
  }
  bool any_turned = false;
  for (int t = 0; t < count; ++t) {
    if (parts.turned[t]) std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
    any_turned = any_turned || parts.turned[t];
  }
  if (any_turned) mesh.link();
  return parts;
}

void fill_holes(LinkedMesh& mesh, MeshParts& parts, Geometry& geometry) {
  std::vector<Hole> holes = find_holes(mesh, parts);
  nest_holes(holes, mesh.vertices);
  std::vector<Vec<3>> patches;
  std::vector<Vec<3>> caps;
  for (Hole& hole : holes) {
    if (hole.within_cap) continue;
    const Vec<3> place = mesh.vertices[hole.rim[0]];
    if (hole.inner.empty() && find_fan(hole.rim, mesh.vertices)) {
      for (std::size_t i = 2; i < hole.rim.size(); ++i)
        mesh.triangles.push_back({hole.rim[0], hole.rim[i - 1], hole.rim[i]});
      patches.push_back(mesh.vertices[hole.rim[0]]);
    } else if (const auto cap =
                   hole.plane ? triangulate(hole.rim, hole.inner, mesh.vertices) : std::nullopt) {
      mesh.triangles.insert(mesh.triangles.end(), cap->begin(), cap->end());
      const Bounds<3> box = rim_bounds(hole, mesh.vertices);
      caps.push_back((box.low + box.high) / 2);
    } else {
      throw MeshFault(fmt::format(
          "the surface is not closed, so it has no inside: it has {} round {}. The hole of {} "
          "at {} is too {} to fill; cut it off flat, or close it, in a CAD or mesh program",
          counted(mesh.open_edges().size(), "open edge"), counted(holes.size(), "hole"),
          counted(hole.rim.size(), "edge"), place_text(place), hole.plane ? "intricate" : "bent"));
    }
    parts.part.resize(mesh.triangles.size(), hole.part);
  }
  if (std::ranges::any_of(holes, &Hole::within_cap)) orient_again(mesh, parts);
  if (!patches.empty()) {
    geometry.warnings.push_back(fmt::format("filled {} with flat patches, the first at {}",
                                            counted(patches.size(), "hole"),
                                            place_text(patches[0])));
  }
  if (caps.empty()) return;
  geometry.warnings.push_back(fmt::format(
      "capped {}, the first at {}. A cap is a wall: for a flow through the ends, give fluid = "
      "\"inside\", and put them on or beyond the domain's sides",
      counted(caps.size(), "flat open end"), place_text(caps[0])));
}

void refuse_folded_patches(LinkedMesh& mesh, std::size_t first_patch, const Geometry& geometry) {
  if (first_patch == mesh.triangles.size()) return;
  mesh.link();
  const auto normal_at = [&, width = 1e-4 * shapes::diagonal(geometry.bounds)](int edge) {
    const shapes::Triangle triangle = shapes::triangle_of(mesh, edge / 3);
    return shapes::is_wider(triangle, width) ? shapes::normalised(shapes::area_normal(triangle))
                                             : Vec<3>{};
  };
  for (int edge = 3 * static_cast<int>(first_patch); edge < std::ssize(mesh.mate); ++edge) {
    const int mate = mesh.mate[edge];
    if (mate == LinkedMesh::open || dot(normal_at(edge), normal_at(mate)) > -0.9999) continue;
    throw MeshFault(fmt::format("the open flap at {} has no thickness; give it one or delete it",
                                place_text(mesh.middle(edge))));
  }
}

}  // namespace ghostcell::geometry
