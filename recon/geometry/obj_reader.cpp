// OBJ files. Only their vertices and faces count.
#include <algorithm>
#include <charconv>

#include "recon/geometry/polygon_mesh.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

class ObjReader {
 public:
  explicit ObjReader(Geometry& geometry) : geometry_(geometry) {}

  PolygonMesh read(std::string_view text) {
    geometry_.format = "OBJ";
    while (!text.empty()) take_statement(take_obj_statement(text, line_));
    if (mesh_.face_ends.empty()) {
      throw BadInput(geometry_.name +
                     ": this OBJ file holds no faces; export the surface as polygons, not as "
                     "points, lines or NURBS");
    }
    if (highest_ > vertex_count()) {
      line_ = line_of_highest_;
      refuse(fmt::format("a face names vertex {}, but the file has {}", highest_, vertex_count()));
    }
    return std::move(mesh_);
  }

 private:
  long vertex_count() const { return std::ssize(mesh_.vertices); }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw BadInput(fmt::format("{}: line {}: {}", geometry_.name, line_, cause));
  }

  void take_statement(std::string_view rest) {
    const std::string_view keyword = take_word(rest);
    if (is_word(keyword, "v")) take_vertex(rest);
    if (is_word(keyword, "f")) take_face(rest);
    if (keyword == "surf") refuse("a free-form surface is not read; export it as polygons");
    // To skip a damaged vertex would shift the numbers of all that follow.
    if ((keyword.starts_with('v') || keyword.starts_with('f')) &&
        keyword.find_first_of("0123456789") != std::string_view::npos) {
      refuse("\"" + excerpt(keyword) + "\" needs a plain blank after its first letter");
    }
  }

  void take_vertex(std::string_view rest) {
    Vec<3>& vertex = mesh_.vertices.emplace_back();
    for (int a = 0; a < 3; ++a) {
      const std::string_view word = take_word(rest);
      const std::optional<double> value = parse_coordinate(word);
      if (!value) refuse("a vertex needs three finite numbers, but has \"" + excerpt(word) + "\"");
      vertex[a] = *value;
    }
  }

  /// A corner is "vertex/texture/normal", and a negative number counts back from here.
  void take_face(std::string_view rest) {
    int corners = 0;
    for (std::string_view word; !(word = take_word(rest)).empty(); ++corners) {
      const std::string_view digits = word.substr(0, word.find('/'));
      long number = 0;
      const char* const end = digits.data() + digits.size();
      if (std::from_chars(digits.data(), end, number).ptr != end || number == 0 ||
          number < -vertex_count()) {
        refuse("a face needs the numbers of vertices, from 1, but has \"" + excerpt(word) + "\"");
      }
      if (number < 0) number += vertex_count() + 1;
      if (number > highest_) highest_ = number, line_of_highest_ = line_;
      mesh_.corners.push_back(static_cast<int>(number - 1));
    }
    if (corners < 3) refuse("a face has fewer than three vertices; is the file cut short?");
    if (corners > most_ring_vertices) refuse("a face has too many vertices; export triangles");
    mesh_.end_face();
  }

  Geometry& geometry_;
  PolygonMesh mesh_;
  long highest_ = 0;
  std::size_t line_ = 0;
  std::size_t line_of_highest_ = 0;
};

}  // namespace

std::string take_obj_statement(std::string_view& text, std::size_t& line) {
  std::string statement;
  for (bool goes_on = true; goes_on && !text.empty(); ++line) {
    const std::string_view part = take_line(text);
    const std::size_t last = part.find_last_not_of(" \t\r");
    const std::size_t comment = part.find('#');
    goes_on = last < comment && part[last] == '\\';
    statement.append(part.substr(0, goes_on ? last : comment)).push_back(' ');
  }
  return statement;
}

std::vector<shapes::Triangle> read_obj(std::string_view text, Geometry& geometry) {
  return triangles_of(ObjReader(geometry).read(text), geometry);
}

}  // namespace ghostcell::geometry
