// Making a welded surface two-sided and closed.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

constexpr std::size_t most_hole_edges = 8;

/// The rim of a hole, in the direction that the missing triangles would run.
struct Hole {
  std::vector<int> rim;
  int part = 0;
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
  if (holes.empty()) return;
  for (Hole& hole : holes) {
    if (find_fan(hole.rim, mesh.vertices)) continue;
    throw MeshFault(fmt::format(
        "the surface is not closed, so it has no inside: it has {} round {}. The hole of {} "
        "at {} is too large or too bent to fill; close it in a CAD or mesh program",
        counted(mesh.open_edges().size(), "open edge"), counted(holes.size(), "hole"),
        counted(hole.rim.size(), "edge"), place_text(mesh.vertices[hole.rim[0]])));
  }
  for (const Hole& hole : holes) {
    for (std::size_t i = 2; i < hole.rim.size(); ++i) {
      mesh.triangles.push_back({hole.rim[0], hole.rim[i - 1], hole.rim[i]});
      parts.part.push_back(hole.part);
    }
  }
  geometry.warnings.push_back(fmt::format("filled {} with flat patches, the first at {}",
                                          counted(holes.size(), "hole"),
                                          place_text(mesh.vertices[holes[0].rim[0]])));
}

}  // namespace ghostcell::geometry
