// Geometry files: what one holds, and the shapes that it gives. Link to ghostcell::geometry.
#pragma once

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/recon/shapes.hpp"

namespace ghostcell {

struct Outline {
  std::string title;
  std::vector<Vec<2>> points;  ///< distinct, in the file's units
  int first_line = 0;
  int last_line = 0;
  double gap = 0;  ///< between the ends, which the shape joins by a straight line
};

/// A geometry file as read and repaired: outlines, or else triangles.
struct Geometry {
  std::string name;                   ///< the file's path, for messages
  std::string format;                 ///< what the file was taken to be
  std::vector<std::string> notes;     ///< what was skipped; harmless
  std::vector<std::string> warnings;  ///< repairs and guesses, which a run should show too
  std::string fault;                  ///< why it cannot be used, with the place; or empty

  std::vector<Outline> outlines;
  std::string overlap;            ///< if not empty, why one outline has to be chosen
  bool percent_of_chord = false;  ///< x runs from 0 to 100, so that a unit chord needs scale 0.01

  std::size_t triangles = 0;         ///< in the file
  std::vector<TriangleMesh> solids;  ///< one, unless the file's parts cut into each other
  Bounds<3> bounds;

  bool is_mesh() const { return triangles > 0; }
};

/// Goes by the content, not the extension. Throws BadInput for a file that cannot be read; one that
/// reads but describes no solid has a `fault`.
Geometry read_geometry(const std::filesystem::path& path);
Geometry parse_geometry(std::string bytes, const std::string& name);

/// One shape for each body: each outline (drawn out along z in 3D), or each solid. `element`
/// counts from 1 and picks one of them. Throws BadInput for a fault, an overlap with nothing
/// picked, or triangles in 2D.
template <int Dim>
std::vector<ShapePtr<Dim>> geometry_shapes(const Geometry& geometry,
                                           const Placement<Dim>& placement,
                                           std::optional<int> element = std::nullopt);

/// By a known extension, or else by content that is binary or mostly rows of numbers or facets.
bool is_geometry_file(const std::filesystem::path& path);

/// What `ghostcell inspect GEOMETRY` prints: the report to `out` and warnings to `errors`. If the
/// file has a fault, it then throws BadInput with the cause and the place.
void inspect_geometry(const std::filesystem::path& path, bool json, std::ostream& out,
                      std::ostream& errors);

struct NamedColumn {
  std::string name;
  std::string unit;  ///< in lower case, as the header gives it; or empty
  std::vector<double> values;
};

struct NamedColumns {
  std::vector<NamedColumn> columns;  ///< those that the file has, with the first name's first
  std::vector<int> lines;            ///< of each row
  std::vector<std::string> ignored;  ///< the titles of its other columns
};

/// From a table with any delimiter and decimal mark, whose header holds the first of `names` and at
/// least one more, in any letter case. Throws BadInput with the line and the cure.
NamedColumns read_named_columns(const std::filesystem::path& path,
                                const std::vector<std::string>& names);

inline constexpr std::size_t largest_text_file = std::size_t{64} << 20;

/// A whole file. Throws BadInput, naming it, if it is missing, unreadable or over `limit` bytes.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit);

/// A text file as UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or
/// Windows-1252 (which covers Latin-1), with any line ends. Throws BadInput for binary data.
std::string read_text(const std::filesystem::path& path, std::size_t limit = largest_text_file);

}  // namespace ghostcell
