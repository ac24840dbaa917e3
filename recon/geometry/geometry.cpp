#include "ghostcell/recon/geometry.hpp"

#include <utility>

#include "recon/geometry/decode.hpp"
#include "recon/geometry/formats.hpp"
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
  const std::size_t size = std::filesystem::file_size(path);
  refuse_foreign_content(head, size, path.string());
  const std::optional<std::string> text = text_of_head(head);
  if (is_ply(text.value_or(head))) return largest_stl_file;
  if (text) return is_ascii_stl(*text) || is_obj(*text) ? largest_stl_file : largest_text_file;
  if (!fits_binary_stl(head, size)) refuse_foreign_name(path.string());
  binary_stl_count(head, size, path.string());
  return largest_stl_file;
}

void read_content(std::string bytes, Geometry& geometry) {
  const std::optional<std::string> head = text_of_head(bytes);
  std::vector<shapes::Triangle> triangles;
  if (is_ply(head ? *head : bytes)) {
    triangles = read_ply(std::move(bytes), geometry);
  } else if (!head) {
    triangles = read_binary_stl(std::exchange(bytes, {}), geometry);
  } else if (const std::string text = decode_text(std::move(bytes), geometry.name);
             is_ascii_stl(text)) {
    triangles = read_ascii_stl(text, geometry);
  } else if (is_obj(text)) {
    triangles = read_obj(text, geometry);
  } else {
    read_outlines(text, geometry);
    return check_outlines(geometry);
  }
  build_solids(triangles, geometry);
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
  geometry::refuse_foreign_content(bytes, bytes.size(), name);
  Geometry result;
  result.name = name;
  try {
    geometry::read_content(std::move(bytes), result);
  } catch (const BadInput&) {
    geometry::refuse_foreign_name(name);
    throw;
  }
  if (!result.is_mesh() && !result.fault.empty()) geometry::refuse_foreign_name(name);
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
  if (geometry.is_mesh() && Dim == 2) throw refusal("a mesh needs a 3D case; give domain.z");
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
