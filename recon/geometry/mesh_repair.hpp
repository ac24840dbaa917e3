// From loose triangles to closed surfaces. Each repair leaves a remark in the Geometry.
#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <vector>

#include "ghostcell/recon/geometry.hpp"
#include "recon/src/shapes/triangle.hpp"

namespace ghostcell::geometry {

/// A flaw that cannot be repaired; it becomes Geometry::fault.
struct MeshFault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Edge 3 t + c runs from corner c of triangle t to its next corner.
struct LinkedMesh : TriangleMesh {
  static constexpr int open = -1;
  std::vector<int> mate;  ///< for each edge, the same edge in the triangle beyond it, or `open`
  int crowded = open;     ///< one of the edges that more than two triangles share, or `open`

  int from(int edge) const { return triangles[edge / 3][edge % 3]; }
  int to(int edge) const { return triangles[edge / 3][(edge + 1) % 3]; }
  Vec<3> middle(int edge) const { return (vertices[from(edge)] + vertices[to(edge)]) / 2; }
  std::vector<int> open_edges() const;
  /// Each edge after a key of its two ends, sorted by both.
  std::vector<std::pair<std::size_t, int>> edges_by_ends() const;
  /// Sets `mate` and `crowded`.
  void link();
};

/// How far a relative precision moves the vertices. A mesh that lies so far from its origin that
/// this would blur it must have been written with more digits.
inline double rounding_of(const Geometry& geometry, double precision) {
  return precision * std::min(norm(geometry.bounds.low) + norm(geometry.bounds.high),
                              2e3 * shapes::diagonal(geometry.bounds));
}

/// Splits the open edges that have a vertex within `rounding` of them; returns whether any did.
bool split_at_junctions(LinkedMesh& mesh, double rounding, Geometry& geometry);

/// Joins vertices that are equal, or that nearly are and lie on open edges. Drops collapsed
/// triangles.
LinkedMesh weld(const std::vector<shapes::Triangle>& triangles, Geometry& geometry);

/// The repairs' tolerances go with the extent, so a stray triangle that was dropped must not count.
void shrink_bounds(const TriangleMesh& mesh, Geometry& geometry);

/// A guess at why more than two triangles share an edge, and its cure. Returns false, or leaves a
/// mesh that cannot be repaired, if the guess is wrong.
using CrowdingCure = bool (*)(LinkedMesh& mesh, Geometry& geometry);

/// In the order in which to try them.
std::span<const CrowdingCure> crowding_cures();

struct MeshParts {
  std::vector<int> part;     ///< of each triangle: the connected surface that it lies on
  std::vector<bool> turned;  ///< whether its vertices now run the other way than in the file
  int count = 0;
};

/// Turns triangles to agree with their neighbours.
MeshParts orient(LinkedMesh& mesh);

/// Caps flat openings, and closes holes that are small and nearly flat. Any other is a fault.
void fill_holes(LinkedMesh& mesh, MeshParts& parts, Geometry& geometry);

/// A patch that lies back on the surface beside it has made a fin without thickness: a fault.
void refuse_folded_patches(LinkedMesh& mesh, std::size_t first_patch, const Geometry& geometry);

/// For each part, whether it touches or cuts into another. One that crosses itself is a fault.
std::vector<bool> find_touching_parts(const TriangleMesh& mesh, const MeshParts& parts,
                                      Geometry& geometry);

/// All of the above. Sets `triangles`, `bounds`, and either `solids` or `fault`.
void build_solids(const std::vector<shapes::Triangle>& triangles, Geometry& geometry);

}  // namespace ghostcell::geometry
