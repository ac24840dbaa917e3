// One triangle of a mesh.
#pragma once

#include "recon/src/shapes/frame.hpp"

namespace ghostcell::shapes {

using Triangle = std::array<Vec<3>, 3>;

inline Triangle triangle_of(const TriangleMesh& mesh, std::size_t number) {
  const auto& [a, b, c] = mesh.triangles[number];
  return {mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]};
}

inline Vec<3> centroid(const Triangle& triangle) {
  return (triangle[0] + triangle[1] + triangle[2]) / 3;
}

/// The outward normal times twice the area.
inline Vec<3> area_normal(const Triangle& triangle) {
  return cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
}

/// Whether the triangle is wider than `width`, rather than a line or a point.
inline bool is_wider(const Triangle& triangle, double width) {
  return norm(area_normal(triangle)) > width * diagonal(bounds_of(triangle));
}

inline std::vector<Bounds<3>> triangle_boxes(const TriangleMesh& mesh) {
  std::vector<Bounds<3>> boxes(mesh.triangles.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) boxes[i] = bounds_of(triangle_of(mesh, i));
  return boxes;
}

/// Negative for a closed surface that is inside out.
inline double enclosed_volume(const TriangleMesh& mesh) {
  double sum = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const Triangle triangle = triangle_of(mesh, i);
    sum += dot(triangle[0] - mesh.vertices.front(), area_normal(triangle));
  }
  return sum / 6;
}

}  // namespace ghostcell::shapes
