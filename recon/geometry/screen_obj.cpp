#include <charconv>

#include "recon/geometry/screening.hpp"
#include "recon/geometry/triangulation.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

class ObjScreen {
 public:
  explicit ObjScreen(Geometry& geometry) : geometry_(geometry) {}

  std::string screen(std::string_view text) {
    geometry_.format = "OBJ";
    while (!text.empty()) {
      ++line_;
      std::string statement(take_line(text));
      for (; statement.ends_with('\\') && statement.find('#') == std::string::npos; ++line_) {
        statement.back() = ' ';
        statement += take_line(text);
      }
      take_statement(std::string_view(statement).substr(0, statement.find('#')));
    }
    if (faces_.empty()) {
      throw BadInput(geometry_.name +
                     ": this OBJ file holds no faces; export the surface as polygons, not as "
                     "points, lines or NURBS");
    }
    if (highest_ > count_) {
      line_ = line_of_highest_;
      refuse(fmt::format("a face names vertex {}, but the file has {}", highest_, count_));
    }
    return vertices_ + faces_;
  }

 private:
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
    vertices_ += 'v';
    for (int a = 0; a < 3; ++a) {
      const std::string_view word = take_word(rest);
      const std::optional<double> value = parse_coordinate(word);
      if (!value) refuse("a vertex needs three finite numbers, but has \"" + excerpt(word) + "\"");
      vertices_ += fmt::format(" {:.9e}", *value);
    }
    vertices_ += '\n';
    ++count_;
  }

  /// A corner is "vertex/texture/normal", and a negative number counts back from here.
  void take_face(std::string_view rest) {
    faces_ += 'f';
    int corners = 0;
    for (std::string_view word; !(word = take_word(rest)).empty(); ++corners) {
      const std::string_view digits = word.substr(0, word.find('/'));
      long number = 0;
      const char* const end = digits.data() + digits.size();
      if (std::from_chars(digits.data(), end, number).ptr != end || number == 0 ||
          number < -count_) {
        refuse("a face needs the numbers of vertices, from 1, but has \"" + excerpt(word) + "\"");
      }
      if (number < 0) number += count_ + 1;
      if (number > highest_) highest_ = number, line_of_highest_ = line_;
      faces_ += fmt::format(" {}", number);
    }
    if (corners < 3) refuse("a face has fewer than three vertices; is the file cut short?");
    if (corners > most_ring_vertices) refuse("a face has too many vertices; export triangles");
    faces_ += '\n';
  }

  Geometry& geometry_;
  std::string vertices_;
  std::string faces_;
  long count_ = 0;  ///< of the vertices so far
  long highest_ = 0;
  std::size_t line_ = 0;
  std::size_t line_of_highest_ = 0;
};

}  // namespace

std::string screened_obj(std::string_view text, Geometry& geometry) {
  return ObjScreen(geometry).screen(text);
}

}  // namespace ghostcell::geometry
