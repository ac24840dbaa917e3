// The readers behind parse_geometry(). Each fills in a Geometry that has its name.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "ghostcell/recon/geometry.hpp"
#include "recon/src/shapes/triangle.hpp"

namespace ghostcell::geometry {

inline constexpr std::size_t largest_stl_file = std::size_t{1} << 30;
inline constexpr std::size_t most_triangles = 10'000'000;

void read_outlines(std::string_view text, Geometry& geometry);

/// Removes flaws that enclose no area, then sets `fault`, `overlap` and `percent_of_chord`.
void check_outlines(Geometry& geometry);

/// Whether the start of a text is that of an ASCII STL file.
bool is_ascii_stl(std::string_view text);

/// The number of triangles in a binary STL file, from its first bytes. Throws BadInput if a file
/// of that size cannot hold them.
std::size_t binary_stl_count(std::string_view head, std::size_t size, const std::string& name);

/// Whether the count in the header is just that of the file's triangles.
bool fits_binary_stl(std::string_view head, std::size_t size);

/// Removes a line of an OBJ file from `text`, with those that a backslash joins to it, and counts
/// them. Returns them without a comment.
std::string take_obj_statement(std::string_view& text, std::size_t& line);

std::vector<shapes::Triangle> read_obj(std::string_view text, Geometry& geometry);
std::vector<shapes::Triangle> read_ply(std::string bytes, Geometry& geometry);
std::vector<shapes::Triangle> read_binary_stl(std::string_view bytes, Geometry& geometry);
std::vector<shapes::Triangle> read_ascii_stl(std::string_view text, Geometry& geometry);

}  // namespace ghostcell::geometry
