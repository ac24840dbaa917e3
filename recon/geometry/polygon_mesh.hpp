// The vertices and faces of an OBJ or PLY file.
#pragma once

#include <vector>

#include "ghostcell/recon/geometry.hpp"
#include "recon/geometry/triangulation.hpp"
#include "recon/src/shapes/triangle.hpp"

namespace ghostcell::geometry {

struct PolygonMesh {
  std::vector<Vec<3>> vertices;
  std::vector<int> corners;  ///< of all faces in turn, as numbers of vertices from 0
  std::vector<std::size_t> face_ends;

  void end_face() { face_ends.push_back(corners.size()); }
};

/// Throws BadInput for a face that crosses itself, and for too many triangles.
std::vector<shapes::Triangle> triangles_of(const PolygonMesh& mesh, const Geometry& geometry);

}  // namespace ghostcell::geometry
