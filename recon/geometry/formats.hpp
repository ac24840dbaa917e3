// Telling geometry formats apart.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace ghostcell::geometry {

bool is_ply(std::string_view text);
bool is_obj(std::string_view text);

/// Throws BadInput, with what to export instead, if a file of `size` bytes that begins with `head`
/// is of a format that is known but not read.
void refuse_foreign_content(std::string_view head, std::size_t size, const std::string& name);
/// The same by the extension, for a file that has turned out to be unusable.
void refuse_foreign_name(const std::string& name);

/// Whether either of those would throw.
bool is_foreign(std::string_view head, std::size_t size, const std::string& name);

}  // namespace ghostcell::geometry
