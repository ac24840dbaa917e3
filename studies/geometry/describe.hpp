// What `ghostcell inspect GEOMETRY` prints.
#pragma once

#include <filesystem>
#include <iosfwd>

namespace ghostcell {

/// By a known extension, or else by content that is binary or mostly rows of numbers or facets.
bool is_geometry_file(const std::filesystem::path& path);

/// Writes the report to `out` and warnings to `errors`. If the file has a fault, it then throws
/// BadInput with the cause and the place.
void inspect_geometry(const std::filesystem::path& path, bool json, std::ostream& out,
                      std::ostream& errors);

}  // namespace ghostcell
