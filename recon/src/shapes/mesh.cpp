// The solid within a closed surface of triangles.
#include <utility>

#include "recon/src/shapes/box_tree.hpp"
#include "recon/src/shapes/nearest_foot.hpp"
#include "recon/src/shapes/triangle.hpp"

namespace ghostcell {
namespace shapes {
namespace {

Foot<3> vertex_foot(const Triangle& triangle, int vertex, const Vec<3>& normal) {
  const Vec<3> one = triangle[(vertex + 1) % 3] - triangle[vertex];
  const Vec<3> other = triangle[(vertex + 2) % 3] - triangle[vertex];
  return {triangle[vertex], normal, 0, std::atan2(norm(cross(one, other)), dot(one, other))};
}

void offer_triangle(const Triangle& triangle, const Vec<3>& x, NearestFoot<3>& nearest) {
  const Vec<3> normal = normalised(area_normal(triangle));
  const double height = dot(x - triangle[0], normal);
  if (std::abs(height) > nearest.reach()) return;

  const double tie = nearest.tie();
  int edge = -1;  // the nearest of the edges that x does not lie well within
  double edge_distance = infinity;
  Vec<3> point;
  for (int e = 0; e < 3; ++e) {
    const Vec<3> side = triangle[(e + 1) % 3] - triangle[e];
    const Vec<3> offset = x - triangle[e];
    const double within = dot(cross(side, offset), normal);
    if (within > 0 && within * within > tie * tie * dot(side, side)) continue;
    const Vec<3> along = std::clamp(dot(offset, side) / dot(side, side), 0.0, 1.0) * side;
    const Vec<3> in_plane = offset - height * normal - along;
    if (dot(in_plane, in_plane) >= edge_distance) continue;
    edge = e;
    edge_distance = dot(in_plane, in_plane);
    point = triangle[e] + along;
  }
  if (edge < 0) return nearest.offer({x - height * normal, normal, 2, 2 * std::numbers::pi});
  if (norm(x - point) > nearest.reach() + tie) return;
  for (const int end : {edge, (edge + 1) % 3}) {
    if (norm(point - triangle[end]) <= tie)
      return nearest.offer(vertex_foot(triangle, end, normal));
  }
  nearest.offer({point, normal, 1, std::numbers::pi});
}

class MeshShape final : public Shape<3> {
 public:
  explicit MeshShape(TriangleMesh mesh)
      : mesh_(std::move(mesh)), tree_(triangle_boxes(mesh_)), bounds_(tree_.bounds()) {}

  WallPoint<3> nearest(const Vec<3>& x) const override {
    NearestFoot<3> feet(x, bounds_);
    const auto visit = [&](int triangle) {
      offer_triangle(triangle_of(mesh_, triangle), x, feet);
      return feet.reach();
    };
    tree_.search(x, std::cref(visit));
    return feet.wall_point();
  }
  Bounds<3> bounds() const override { return bounds_; }

 private:
  TriangleMesh mesh_;
  BoxTree<3> tree_;
  Bounds<3> bounds_;
};

/// On a closed, consistently wound surface each edge is walked as often one way as the other, so
/// that at every vertex the numbers of the vertices ahead and behind have equal sums.
void require_closed(const TriangleMesh& mesh) {
  std::vector<long long> balance(mesh.vertices.size());
  for (const auto& triangle : mesh.triangles) {
    for (int c = 0; c < 3; ++c) {
      if (triangle[c] < 0 || triangle[c] >= std::ssize(balance)) {
        throw BadInput("a triangle names vertex " + std::to_string(triangle[c]) +
                       ", which the mesh does not have");
      }
      balance[triangle[c]] += static_cast<long long>(triangle[(c + 1) % 3]) - triangle[(c + 2) % 3];
    }
  }
  const auto open = std::ranges::find_if(balance, [](long long sum) { return sum != 0; });
  if (open != balance.end()) {
    throw BadInput("the mesh has a hole or a flipped triangle at vertex " +
                   std::to_string(open - balance.begin()));
  }
}

}  // namespace
}  // namespace shapes

ShapePtr<3> make_mesh(TriangleMesh mesh, const Placement<3>& placement) {
  shapes::require_closed(mesh);
  shapes::place(mesh.vertices, placement);
  const double tie = shapes::round_off(shapes::bounds_of(mesh.vertices));
  std::erase_if(mesh.triangles, [&](const std::array<int, 3>& corner) {
    const auto& at = mesh.vertices;
    return !shapes::is_wider({at[corner[0]], at[corner[1]], at[corner[2]]}, tie);
  });
  if (!(shapes::enclosed_volume(mesh) > 0)) {
    throw BadInput(
        "the mesh encloses no volume; its triangles must run anticlockwise from outside");
  }
  return std::make_shared<shapes::MeshShape>(std::move(mesh));
}

}  // namespace ghostcell
