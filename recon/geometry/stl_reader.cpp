// STL files, binary and ASCII. Their normals are ignored: the order of the vertices decides.
#include <algorithm>
#include <bit>
#include <cstdint>

#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_record_size = 50;

std::uint32_t little_endian_word(std::string_view bytes, std::size_t at) {
  std::uint32_t word = 0;
  for (int i = 3; i >= 0; --i) word = word << 8 | static_cast<unsigned char>(bytes[at + i]);
  return word;
}

/// Vector 0 of a record is its normal, and 1 to 3 are its vertices.
Vec<3> record_vector(std::string_view bytes, std::size_t record, int vector) {
  const std::size_t start = stl_header_size + record * stl_record_size + 12 * vector;
  Vec<3> result;
  for (int a = 0; a < 3; ++a)
    result[a] = std::bit_cast<float>(little_endian_word(bytes, start + 4 * a));
  return result;
}

shapes::Triangle record_triangle(std::string_view bytes, std::size_t record) {
  return {record_vector(bytes, record, 1), record_vector(bytes, record, 2),
          record_vector(bytes, record, 3)};
}

bool is_in_range(const shapes::Triangle& triangle) {
  return std::ranges::all_of(triangle,
                             [](const Vec<3>& v) { return norm(v) <= largest_coordinate; });
}

/// Tells a facet beyond the count from padding or a comment.
bool looks_like_facet(std::string_view bytes, std::size_t record) {
  const double normal = norm(record_vector(bytes, record, 0));
  const shapes::Triangle triangle = record_triangle(bytes, record);
  return (normal == 0 || std::abs(normal - 1) < 0.01) && is_in_range(triangle) &&
         shapes::is_wider(triangle, 0);
}

class AsciiStlReader {
 public:
  explicit AsciiStlReader(Geometry& geometry) : geometry_(geometry) {}

  std::vector<shapes::Triangle> read(std::string_view text) {
    while (!text.empty()) {
      ++line_;
      read_line(take_line(text));
    }
    if (corners_ != 0) refuse("the file ends within a facet; is it cut short?");
    geometry_.format = solids_ > 1 ? fmt::format("ASCII STL with {} solids", solids_) : "ASCII STL";
    if (other_lines_ > 0) {
      geometry_.notes.push_back(fmt::format("skipped {} of other text, from line {}",
                                            counted(other_lines_, "line"), first_other_line_));
    }
    return std::move(triangles_);
  }

 private:
  static constexpr std::string_view blanks = " \t;";
  static constexpr std::size_t longest_name = 300;  // a longer line has facets on it too

  [[noreturn]] void refuse(const std::string& cause) const {
    throw BadInput(fmt::format("{}: line {}: {}", geometry_.name, line_, cause));
  }

  /// Keywords may share a line, as they do where line ends were lost.
  void read_line(std::string_view rest) {
    bool known = false;
    bool empty = true;
    for (std::string_view word; !(word = take_word(rest, blanks)).empty(); empty = false) {
      if (word.starts_with('#')) break;
      if (is_word(word, "vertex") && in_facet_) {
        read_vertex(rest);
      } else if (is_word(word, "normal") || is_word(word, "loop")) {
        in_facet_ = true;
      } else if (is_word(word, "endloop") || is_word(word, "endfacet")) {
        end_facet();
      } else if (empty && (is_word(word, "solid") || is_word(word, "endsolid"))) {
        if (is_word(word, "solid")) ++solids_;
        if (rest.size() < longest_name) return;
      } else {
        continue;
      }
      known = true;
    }
    if (!known && !empty && other_lines_++ == 0) first_other_line_ = line_;
  }

  void read_vertex(std::string_view& rest) {
    if (corners_ == 3) refuse("a facet has more than three vertices; export triangles");
    for (double& coordinate : triangle_[corners_]) {
      const std::string_view word = take_word(rest, blanks);
      const std::optional<double> value = parse_coordinate(word);
      if (!value) refuse("a vertex needs three finite numbers, but has \"" + excerpt(word) + "\"");
      coordinate = *value;
    }
    ++corners_;
  }

  void end_facet() {
    in_facet_ = false;
    if (corners_ == 0) return;
    if (corners_ < 3) refuse("a facet has fewer than three vertices");
    if (triangles_.size() == most_triangles) {
      refuse(fmt::format("over the limit of {} triangles; export a coarser mesh", most_triangles));
    }
    triangles_.push_back(triangle_);
    corners_ = 0;
  }

  Geometry& geometry_;
  std::vector<shapes::Triangle> triangles_;
  shapes::Triangle triangle_;
  int corners_ = 0;
  bool in_facet_ = false;
  std::size_t line_ = 0;
  std::size_t solids_ = 0;
  std::size_t other_lines_ = 0;
  std::size_t first_other_line_ = 0;
};

}  // namespace

bool is_ascii_stl(std::string_view text) {
  text = text.substr(0, 4096);
  std::string_view before;
  for (std::string_view word; !(word = take_word(text, " \t\n")).empty(); before = word) {
    if (is_word(word, "endsolid") || is_word(word, "endfacet")) return true;
    if (is_word(before, "facet") && is_word(word, "normal")) return true;
  }
  return false;
}

bool fits_binary_stl(std::string_view head, std::size_t size) {
  if (std::min(head.size(), size) < stl_header_size + stl_record_size) return false;
  return little_endian_word(head, stl_header_size - 4) ==
         (size - stl_header_size) / stl_record_size;
}

std::size_t binary_stl_count(std::string_view head, std::size_t size, const std::string& name) {
  if (std::min(head.size(), size) < stl_header_size) {
    throw BadInput(name + ": it is not text, and too short for a binary STL file");
  }
  const std::size_t count = little_endian_word(head, stl_header_size - 4);
  const std::size_t room = (size - stl_header_size) / stl_record_size;
  if (count > room) {
    throw BadInput(
        fmt::format("{}: read as binary STL, its header counts {} but it has room for {}; "
                    "it is cut short, compressed or of another kind",
                    name, counted(count, "triangle"), room));
  }
  if (count > most_triangles) {
    throw BadInput(fmt::format("{}: {} triangles are over the limit of {}; export a coarser mesh",
                               name, count, most_triangles));
  }
  return count;
}

std::vector<shapes::Triangle> read_binary_stl(std::string_view bytes, Geometry& geometry) {
  const std::size_t count = binary_stl_count(bytes, bytes.size(), geometry.name);
  const std::size_t trailing = bytes.size() - stl_header_size - count * stl_record_size;
  if (trailing >= stl_record_size && looks_like_facet(bytes, count)) {
    throw BadInput(fmt::format("{}: its header counts {} but it seems to hold {}; export it again",
                               geometry.name, counted(count, "triangle"),
                               count + trailing / stl_record_size));
  }
  geometry.format = "binary STL";
  if (trailing > 0) {
    (trailing < stl_record_size ? geometry.notes : geometry.warnings)
        .push_back(fmt::format("skipped {} after the last triangle", counted(trailing, "byte")));
  }
  std::vector<shapes::Triangle> triangles(count);
  for (std::size_t i = 0; i < count; ++i) {
    triangles[i] = record_triangle(bytes, i);
    if (!is_in_range(triangles[i])) {
      throw BadInput(
          fmt::format("{}: triangle {} has a vertex that is not finite or beyond {:g}; "
                      "export it again",
                      geometry.name, i + 1, largest_coordinate));
    }
  }
  return triangles;
}

std::vector<shapes::Triangle> read_ascii_stl(std::string_view text, Geometry& geometry) {
  return AsciiStlReader(geometry).read(text);
}

}  // namespace ghostcell::geometry
