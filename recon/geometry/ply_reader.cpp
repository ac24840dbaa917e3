// PLY files, in text or binary. Only their vertices and faces count.
#include <algorithm>
#include <bit>
#include <cstdint>

#include "recon/geometry/decode.hpp"
#include "recon/geometry/polygon_mesh.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

struct PlyType {
  std::string_view name;
  std::string_view other_name;
  std::size_t size = 0;

  bool is_real() const { return other_name.starts_with("float"); }
  bool is_signed() const { return other_name.starts_with("int"); }
};

constexpr PlyType ply_types[] = {
    {"char", "int8", 1}, {"uchar", "uint8", 1}, {"short", "int16", 2},   {"ushort", "uint16", 2},
    {"int", "int32", 4}, {"uint", "uint32", 4}, {"float", "float32", 4}, {"double", "float64", 8}};

struct PlyProperty {
  std::string_view name;
  const PlyType* type = nullptr;
  const PlyType* length = nullptr;  ///< of a list
};

struct PlyElement {
  std::string_view name;
  double count = 0;
  std::vector<PlyProperty> properties{};
};

class PlyReader {
 public:
  PlyReader(std::string_view bytes, Geometry& geometry) : rest_(bytes), geometry_(geometry) {}

  PolygonMesh read() {
    read_header();
    geometry_.format = ascii_ ? "ASCII PLY" : "binary PLY";
    for (const PlyElement& element : elements_) {
      if (element.name == "vertex" && element.properties.empty())
        refuse("a vertex needs a finite x, y and z");
      for (double i = 0; i < element.count && !element.properties.empty(); ++i) take_row(element);
    }
    if (ascii_ ? !next_line().empty() : rest_.find_first_not_of("\r\n") != std::string_view::npos) {
      refuse("there is more data than the header counts; export it again");
    }
    if (mesh_.face_ends.empty()) {
      throw BadInput(geometry_.name + ": this PLY file holds no faces; export the surface as " +
                     "triangles, not as points or strips");
    }
    return std::move(mesh_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    const std::string place = ascii_ ? fmt::format("line {}", line_) : "binary PLY";
    throw BadInput(fmt::format("{}: {}: {}", geometry_.name, place, cause));
  }

  /// Empty at the end of the file.
  std::string_view next_line() {
    while (!rest_.empty()) {
      ++line_;
      const std::string_view line = take_line(rest_);
      if (line.find_first_not_of(blanks) != std::string_view::npos) return line;
    }
    return {};
  }

  const PlyType* type_named(std::string_view word) const {
    for (const PlyType& type : ply_types) {
      if (word == type.name || word == type.other_name) return &type;
    }
    refuse("PLY has no type \"" + excerpt(word) + "\"");
  }

  void read_header() {
    std::string_view format;
    for (std::string_view keyword; keyword != "end_header";) {
      row_ = next_line();
      if (row_.empty()) refuse("the PLY header has no end_header; is the file cut short?");
      keyword = word();
      if (std::ranges::any_of(keyword, [](unsigned char byte) { return byte < ' ' || byte > '~'; }))
        refuse("\"" + excerpt(keyword) + "\" holds an invisible letter; use plain blanks");
      if (keyword == "format") format = word();
      if (keyword == "element") read_element();
      if (keyword == "property") read_property();
    }
    if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian") {
      refuse("PLY has no format \"" + excerpt(format) + "\"");
    }
    ascii_ = format == "ascii";
    big_endian_ = format == "binary_big_endian";
  }

  void read_element() {
    const std::string_view name = word();
    const double count = parse_coordinate(word()).value_or(-1);
    if (count < 0 || count != std::floor(count)) refuse("an element needs a name and a count");
    if (name == "vertex") vertex_count_ += count;
    elements_.push_back({name, count});
  }

  void read_property() {
    if (elements_.empty()) refuse("a property comes before any element");
    PlyProperty& property = elements_.back().properties.emplace_back();
    std::string_view type = word();
    if (type == "list") {
      property.length = type_named(word());
      type = word();
    }
    property.type = type_named(type);
    property.name = word();
  }

  std::string_view word() { return take_word(row_, blanks); }

  /// Not finite for a word that is no number.
  double value(const PlyType& type) {
    if (ascii_) {
      const std::string_view text = word();
      if (text.empty()) refuse("it has fewer numbers than the header says; is the file cut short?");
      return parse_coordinate(text).value_or(NAN);
    }
    if (rest_.size() < type.size)
      refuse("it has less data than its header counts; is it cut short?");
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < type.size; ++i)
      bits = bits << 8 | static_cast<unsigned char>(rest_[big_endian_ ? i : type.size - 1 - i]);
    rest_.remove_prefix(type.size);
    if (type.is_real()) {
      return type.size == 8 ? std::bit_cast<double>(bits)
                            : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    }
    const double range = std::ldexp(1.0, 8 * static_cast<int>(type.size));
    const auto whole = static_cast<double>(bits);
    return type.is_signed() && whole >= range / 2 ? whole - range : whole;
  }

  void take_row(const PlyElement& element) {
    if (ascii_) row_ = next_line();
    Vec<3> point{NAN, NAN, NAN};
    for (const PlyProperty& property : element.properties) {
      if (property.length != nullptr) {
        take_list(property, element.name == "face" && property.name.starts_with("vertex_ind"));
        continue;
      }
      const double number = value(*property.type);
      if (property.name == "x" || property.name == "y" || property.name == "z")
        point[property.name[0] - 'x'] = number;
    }
    if (ascii_ && !word().empty()) refuse("it has more numbers than the header says");
    if (element.name != "vertex") return;
    if (!(norm(point) <= largest_coordinate)) refuse("a vertex needs a finite x, y and z");
    mesh_.vertices.push_back(point);
  }

  void take_list(const PlyProperty& property, bool is_face) {
    const double length = value(*property.length);
    if (!(length >= 0) || length != std::floor(length)) refuse("a list needs its length first");
    if (is_face && (length < 3 || length > most_ring_vertices))
      refuse(fmt::format("a face has {} vertices; export triangles", length));
    for (double i = 0; i < length; ++i) {
      const double number = value(*property.type);
      if (!is_face) continue;
      if (!(number >= 0 && number < std::min(vertex_count_, 1e9)) || number != std::floor(number)) {
        refuse(fmt::format("a face names vertex {}, but the file has {}, counted from 0", number,
                           vertex_count_));
      }
      mesh_.corners.push_back(static_cast<int>(number));
    }
    if (is_face) mesh_.end_face();
  }

  static constexpr std::string_view blanks = " \t\r";

  std::string_view rest_;
  std::string_view row_;  ///< what is left of the present line
  Geometry& geometry_;
  std::vector<PlyElement> elements_;
  bool ascii_ = true;
  bool big_endian_ = false;
  std::size_t line_ = 0;
  double vertex_count_ = 0;
  PolygonMesh mesh_;
};

}  // namespace

std::vector<shapes::Triangle> read_ply(std::string bytes, Geometry& geometry) {
  const std::string_view header = std::string_view(bytes).substr(0, bytes.find("end_header"));
  if (header.find("format binary_") == std::string_view::npos)
    bytes = decode_text(std::move(bytes), geometry.name);
  return triangles_of(PlyReader(bytes, geometry).read(), geometry);
}

}  // namespace ghostcell::geometry
