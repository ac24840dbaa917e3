// Sorting closed surfaces into solids and their cavities, each facing the fluid.
#include <algorithm>

#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/box_tree.hpp"

namespace ghostcell::geometry {
namespace {

/// One connected, closed surface.
struct Shell {
  TriangleMesh mesh;  ///< facing away from what it encloses
  double volume = 0;
  bool was_inside_out = false;
  int container = -1;  ///< the smallest shell round it
  bool cavity = false;
};

void turn_inside_out(TriangleMesh& mesh) {
  for (auto& corners : mesh.triangles) std::swap(corners[1], corners[2]);
}

void append_mesh(TriangleMesh& whole, const TriangleMesh& part) {
  const int offset = static_cast<int>(whole.vertices.size());
  whole.vertices.insert(whole.vertices.end(), part.vertices.begin(), part.vertices.end());
  for (const auto& [a, b, c] : part.triangles)
    whole.triangles.push_back({a + offset, b + offset, c + offset});
}

/// Gives a shell its own vertices. `numbers` is scratch space, all -1 before and after.
void take_vertices(TriangleMesh& shell, const std::vector<Vec<3>>& vertices,
                   std::vector<int>& numbers) {
  std::vector<int> taken;
  for (auto& corners : shell.triangles) {
    for (int& vertex : corners) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = static_cast<int>(taken.size());
        taken.push_back(vertex);
        shell.vertices.push_back(vertices[vertex]);
      }
      vertex = numbers[vertex];
    }
  }
  for (const int vertex : taken) numbers[vertex] = -1;
}

std::vector<Shell> split_into_shells(const TriangleMesh& mesh, const MeshParts& parts) {
  std::vector<Shell> shells(parts.count);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    shells[parts.part[t]].mesh.triangles.push_back(mesh.triangles[t]);
  }
  std::vector<int> numbers(mesh.vertices.size(), -1);
  for (Shell& shell : shells) {
    take_vertices(shell.mesh, mesh.vertices, numbers);
    const double volume = shapes::enclosed_volume(shell.mesh);
    const Bounds<3> box = shapes::bounds_of(shell.mesh.vertices);
    const double size = shapes::diagonal(box);
    const double thinnest = std::min(1e6 * shapes::round_off(box), 1e-4 * size);
    if (size < smallest_extent || std::abs(volume) <= thinnest * size * size) {
      throw MeshFault(
          fmt::format("the part at {} encloses no volume; give it a thickness or delete it",
                      place_text(shell.mesh.vertices[0])));
    }
    shell.volume = std::abs(volume);
    shell.was_inside_out = volume < 0;
    if (shell.was_inside_out) turn_inside_out(shell.mesh);
  }
  return shells;
}

/// A shell within a solid is a cavity, and one within a cavity is a solid again.
void find_cavities(std::vector<Shell>& shells, const std::vector<bool>& touching) {
  std::vector<Bounds<3>> boxes(shells.size());
  for (std::size_t i = 0; i < shells.size(); ++i)
    boxes[i] = shapes::bounds_of(shells[i].mesh.vertices);
  std::vector<ShapePtr<3>> shape(shells.size());
  shapes::BoxTree<3>(std::move(boxes)).for_each_pair([&](int outer, int inner) {
    if (shells[outer].volume < shells[inner].volume) std::swap(outer, inner);
    int& container = shells[inner].container;
    if (touching[inner] || (container >= 0 && shells[container].volume < shells[outer].volume))
      return true;
    if (!shape[outer]) shape[outer] = make_mesh(shells[outer].mesh);
    if (shape[outer]->contains(shells[inner].mesh.vertices[0])) container = outer;
    return true;
  });
  for (Shell& shell : shells) {
    for (int outer = shell.container; outer >= 0; outer = shells[outer].container) {
      shell.cavity = !shell.cavity;
    }
  }
}

void report_turned(const TriangleMesh& mesh, const MeshParts& parts,
                   const std::vector<Shell>& shells, Geometry& geometry) {
  std::size_t turned = 0;
  Vec<3> place;
  for (std::size_t t = 0; t < parts.turned.size(); ++t) {
    const Shell& shell = shells[parts.part[t]];
    if (parts.turned[t] == (shell.was_inside_out != shell.cavity)) continue;
    if (turned++ == 0) place = shapes::centroid(shapes::triangle_of(mesh, t));
  }
  if (turned == 0) return;
  geometry.warnings.push_back(fmt::format("flipped {} that faced into the solid, the first at {}",
                                          counted(turned, "triangle"), place_text(place)));
}

std::vector<TriangleMesh> gather_solids(std::vector<Shell>& shells, bool one_body) {
  std::vector<TriangleMesh> solids(one_body ? 1 : shells.size());
  for (std::size_t i = 0; i < shells.size(); ++i) {
    Shell& shell = shells[i];
    if (shell.cavity) turn_inside_out(shell.mesh);
    append_mesh(solids[one_body ? 0 : shell.cavity ? shell.container : i], shell.mesh);
  }
  std::erase_if(solids, [](const TriangleMesh& solid) { return solid.triangles.empty(); });
  return solids;
}

std::vector<TriangleMesh> repaired_solids(LinkedMesh mesh, Geometry& geometry) {
  if (mesh.triangles.empty()) throw MeshFault("its triangles enclose no volume");
  MeshParts parts = orient(mesh);
  const std::size_t given = mesh.triangles.size();
  fill_holes(mesh, parts, geometry);
  const std::vector<bool> touching = find_touching_parts(mesh, parts, geometry);
  std::vector<Shell> shells = split_into_shells(mesh, parts);
  refuse_folded_patches(mesh, given, geometry);
  find_cavities(shells, touching);
  report_turned(mesh, parts, shells, geometry);
  if (shells.size() > 1) {
    geometry.notes.push_back(fmt::format("{} closed surfaces, {} of them round a cavity",
                                         shells.size(),
                                         std::ranges::count(shells, true, &Shell::cavity)));
  }
  return gather_solids(shells, std::find(touching.begin(), touching.end(), true) == touching.end());
}

/// By the first cure that leads to closed solids.
std::vector<TriangleMesh> solids_of_crowded(const LinkedMesh& mesh, Geometry& geometry) {
  std::string fault;
  for (const CrowdingCure cure : crowding_cures()) {
    LinkedMesh cured = mesh;
    Geometry remarked = geometry;
    try {
      if (!cure(cured, remarked) || cured.crowded != LinkedMesh::open) continue;
      shrink_bounds(cured, remarked);
      std::vector<TriangleMesh> solids = repaired_solids(std::move(cured), remarked);
      geometry = std::move(remarked);
      return solids;
    } catch (const MeshFault& other) {
      fault = other.what();
    }
  }
  if (!fault.empty()) throw MeshFault(fault);
  throw MeshFault(
      fmt::format("more than two triangles share the edge at {}, and do not pair up into closed "
                  "parts; unite the solids that meet there, or delete the loose face",
                  place_text(mesh.middle(mesh.crowded))));
}

}  // namespace

void build_solids(const std::vector<shapes::Triangle>& triangles, Geometry& geometry) {
  if (triangles.empty())
    throw BadInput(geometry.name + ": this " + geometry.format + " file holds no triangles");
  geometry.triangles = triangles.size();
  geometry.bounds = shapes::empty_bounds<3>();
  for (const shapes::Triangle& triangle : triangles) {
    for (const Vec<3>& vertex : triangle) shapes::enclose(geometry.bounds, vertex);
  }
  try {
    LinkedMesh mesh = weld(triangles, geometry);
    geometry.solids = mesh.crowded == LinkedMesh::open ? repaired_solids(std::move(mesh), geometry)
                                                       : solids_of_crowded(mesh, geometry);
  } catch (const MeshFault& fault) {
    geometry.fault = fault.what();
  }
}

}  // namespace ghostcell::geometry
