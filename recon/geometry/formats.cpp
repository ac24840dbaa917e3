#include "recon/geometry/formats.hpp"

#include <algorithm>

#include "recon/geometry/decode.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view export_surface = "export its surface as STL, OBJ or PLY";
constexpr std::string_view export_points =
    "export the outline as a list of points, with x and y on each line, or a solid as STL, OBJ or "
    "PLY";
constexpr std::string_view unpack_first = "unpack it, and name the STL, OBJ, PLY or outline file";

struct ForeignFormat {
  std::string_view name;
  std::string_view cure;
  std::string_view extensions;
  std::string_view start{};  ///< its first bytes, after any blanks
  std::string_view mark{};   ///< and this soon after
};

/// The first that fits is taken.
constexpr ForeignFormat foreign_formats[] = {
    {"an OFF mesh", export_surface, ".off"},
    {"a STEP model", export_surface, ".step .stp .p21", "ISO-10303-21"},
    {"an IGES model", export_surface, ".iges .igs"},
    {"a DXF drawing", export_points, ".dxf", "AutoCAD Binary DXF"},
    {"a DWG drawing", export_points, ".dwg", "AC10", "\0\0\0"sv},
    {"an SVG drawing", export_points, ".svg .svgz", "<", "<svg"},
    {"a 3MF model", export_surface, ".3mf", "PK\3\4", "3D/"},
    {"an AMF model", export_surface, ".amf", "<", "<amf"},
    {"a COLLADA model", export_surface, ".dae", "<", "<COLLADA"},
    {"an X3D model", export_surface, ".x3d", "<", "<X3D"},
    {"a VRML model", export_surface, ".wrl .vrml", "#VRML"},
    {"a glTF model", export_surface, ".glb", "glTF", "JSON"},
    {"a glTF model", export_surface, ".gltf", "{", "\"asset\""},
    {"an FBX model", export_surface, ".fbx", "Kaydara FBX"},
    {"an FBX model", export_surface, "", "; FBX"},
    {"a VTK file", export_surface, ".vtk", "# vtk DataFile"},
    {"a VTK file", export_surface, ".vtp .vtu", "<", "<VTKFile"},
    {"a Gmsh mesh", export_surface, ".msh", "$MeshFormat"},
    {"a Parasolid model", export_surface, ".x_t .x_b", "**ABCDEFGHIJKLMNOPQRSTUVWXYZ"},
    {"an Open CASCADE model", export_surface, ".brep", "DBRep_DrawableShape"},
    {"an Open CASCADE model", export_surface, "", "CASCADE Topology"},
    {"a Rhino model", export_surface, ".3dm", "3D Geometry File Format"},
    {"a Blender file", export_surface, ".blend", "BLENDER-v"},
    {"an HDF5 or CGNS file", export_surface, ".cgns", "\x89HDF"},
    {"a CAD program's own file", export_surface,
     ".sldprt .sldasm .catpart .prt .ipt .f3d .fcstd .skp .3ds .sat .scad"},
    {"a spreadsheet", "save it as CSV", ".xlsx .xls .ods", "PK\3\4", "xl/"},
    {"a PDF document", export_points, ".pdf", "%PDF-"},
    {"a PNG picture", export_points, ".png", "\x89PNG"},
    {"a JPEG picture", export_points, ".jpg .jpeg", "\xFF\xD8\xFF"},
    {"a ZIP archive, such as a 3MF model", "unpack it, or export STL, OBJ or PLY", ".zip",
     "PK\3\4"},
    {"a gzip archive", unpack_first, ".gz", "\x1F\x8B"},
};

const ForeignFormat* format_with_extension(std::string_view extension) {
  for (const ForeignFormat& format : foreign_formats) {
    std::string_view rest = format.extensions;
    for (std::string_view known; !(known = take_word(rest)).empty();) {
      if (is_word(extension, known)) return &format;
    }
  }
  return nullptr;
}

/// "OFF", with letters before it for colours and normals, and at most numbers after it.
bool is_off(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::string_view word = take_word(line);
    if (word.empty() || word.starts_with('#')) continue;
    const std::string_view next = take_word(line);
    return word.ends_with("OFF") && word.find_first_not_of("STCN4nOF") == std::string_view::npos &&
           (next.empty() || next == "BINARY" || next.starts_with('#') || parse_coordinate(next));
  }
  return false;
}

/// Lines take turns as a group's code and its value; 999 is a comment.
bool is_dxf(std::string_view text) {
  while (!text.empty()) {
    const std::string code = excerpt(take_line(text));
    const std::string value = excerpt(take_line(text));
    if (code != "999") return code == "0" && value == "SECTION";
  }
  return false;
}

/// Cards of 80 columns, numbered within their section from column 73.
bool is_iges(std::string_view text) {
  const std::string_view card = take_line(text);
  return card.size() == 80 && card[72] == 'S' && card[79] == '1' &&
         card.find_first_not_of(" 0", 73) == 79;
}

const ForeignFormat* format_of_content(std::string_view head, std::size_t size) {
  const std::optional<std::string> text = text_of_head(head);
  if (!text && fits_binary_stl(head, size)) return nullptr;  // whose header may say anything
  std::string lines = text.value_or(std::string(head.substr(0, 80)));
  if (text && head.find("\r\n") != std::string_view::npos) {
    lines = head;
    std::erase(lines, '\r');
  }
  if (is_off(lines)) return format_with_extension(".off");
  if (is_dxf(lines)) return format_with_extension(".dxf");
  if (is_iges(lines)) return format_with_extension(".iges");
  for (const ForeignFormat& format : foreign_formats) {
    for (std::string_view bytes : {head, std::string_view(text ? *text : lines)}) {
      bytes.remove_prefix(std::min(bytes.find_first_not_of(" \t\n"), bytes.size()));
      if (!format.start.empty() && bytes.starts_with(format.start) &&
          bytes.substr(0, 16384).find(format.mark) != std::string_view::npos) {
        return &format;
      }
    }
  }
  return nullptr;
}

const ForeignFormat* format_of_name(const std::string& name) {
  return format_with_extension(std::filesystem::path(name).extension().string());
}

}  // namespace

bool is_ply(std::string_view text) {
  const std::string_view first = take_word(text, " \t\r\n");
  const std::string_view second = take_word(text, " \t\r\n");
  return is_word(first, "ply") &&
         (second == "format" || second == "comment" || second == "obj_info");
}

bool is_obj(std::string_view text) {
  int vertices = 0;
  for (std::size_t lines = 0; !text.empty() && vertices < 3;) {
    const std::string statement = take_obj_statement(text, lines);
    std::string_view line = statement;
    if (take_word(line) == "v" && !take_word(line).empty() && !take_word(line).empty() &&
        parse_coordinate(take_word(line))) {
      ++vertices;
    }
  }
  return vertices == 3;
}

void refuse_foreign_content(std::string_view head, std::size_t size, const std::string& name) {
  if (const ForeignFormat* format = format_of_content(head, size)) {
    if (format->extensions == ".zip") refuse_foreign_name(name);
    throw BadInput(fmt::format("{}: this is {}, which ghostcell does not read; {}", name,
                               format->name, format->cure));
  }
}

void refuse_foreign_name(const std::string& name) {
  if (const ForeignFormat* format = format_of_name(name)) {
    throw BadInput(fmt::format("{}: by its name this is {}, which ghostcell does not read; {}",
                               name, format->name, format->cure));
  }
}

bool is_foreign(std::string_view head, std::size_t size, const std::string& name) {
  return format_of_content(head, size) != nullptr || format_of_name(name) != nullptr;
}

}  // namespace ghostcell::geometry
