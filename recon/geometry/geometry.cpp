#include "ghostcell/recon/geometry.hpp"

#include <utility>

#include "recon/geometry/decode.hpp"
#include "recon/geometry/mesh_repair.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell {
namespace geometry {
namespace {

/// Refuses a file by its first bytes and its size, before any room is made for it.
std::size_t size_limit(const std::filesystem::path& path) {
  const std::string head = read_head(path);
  if (head.empty()) return largest_stl_file;
  if (const std::optional<std::string> text = text_of_head(head)) {
    return is_ascii_stl(*text) ? largest_stl_file : largest_text_file;
  }
  binary_stl_count(head, std::filesystem::file_size(path), path.string());
  return largest_stl_file;
}

template <int Dim>
ShapePtr<Dim> body_shape(const Geometry& geometry, std::size_t body, const Placement<Dim>& at) {
  if constexpr (Dim == 2) {
    return make_outline(geometry.outlines[body].points, at);
  } else if (geometry.is_mesh()) {
    return make_mesh(geometry.solids[body], at);
  } else {
    return make_extrusion(
        body_shape<2>(geometry, body, {at.scale, at.angle, {at.position[0], at.position[1]}}));
  }
}

}  // namespace
}  // namespace geometry

Geometry read_geometry(const std::filesystem::path& path) {
  return parse_geometry(read_bytes(path, geometry::size_limit(path)), path.string());
}

Geometry parse_geometry(std::string bytes, const std::string& name) {
  Geometry result;
  result.name = name;
  std::vector<shapes::Triangle> triangles;
  if (!text_of_head(bytes)) {
    triangles = geometry::read_binary_stl(std::exchange(bytes, {}), result);
  } else if (const std::string text = decode_text(std::move(bytes), name);
             geometry::is_ascii_stl(text)) {
    triangles = geometry::read_ascii_stl(text, result);
  } else {
    geometry::read_outlines(text, result);
    geometry::check_outlines(result);
    return result;
  }
  geometry::build_solids(triangles, result);
  return result;
}

template <int Dim>
std::vector<ShapePtr<Dim>> geometry_shapes(const Geometry& geometry,
                                           const Placement<Dim>& placement,
                                           std::optional<int> element) {
  const auto refusal = [&](const std::string& cause) {
    return BadInput(geometry.name + ": " + cause);
  };
  if (!geometry.fault.empty()) throw refusal(geometry.fault);
  if (!geometry.overlap.empty() && !element) throw refusal(geometry.overlap);
  if (geometry.is_mesh() && Dim == 2) throw refusal("an STL file needs a 3D case; give domain.z");
  const std::size_t count = geometry.is_mesh() ? geometry.solids.size() : geometry.outlines.size();
  if (element && (*element < 1 || *element > static_cast<int>(count))) {
    throw refusal(fmt::format("it has no element {}; give a number from 1 to {}", *element, count));
  }
  std::vector<ShapePtr<Dim>> shapes;
  for (int body = 0; body < static_cast<int>(count); ++body) {
    if (element.value_or(body + 1) != body + 1) continue;
    shapes.push_back(geometry::body_shape(geometry, body, placement));
  }
  return shapes;
}

template std::vector<ShapePtr<2>> geometry_shapes<2>(const Geometry&, const Placement<2>&,
                                                     std::optional<int>);
template std::vector<ShapePtr<3>> geometry_shapes<3>(const Geometry&, const Placement<3>&,
                                                     std::optional<int>);

}  // namespace ghostcell
