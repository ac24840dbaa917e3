// Text files as people save them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "ghostcell/recon/geometry.hpp"

namespace ghostcell {

/// What read_text() makes of these bytes. Its messages begin with `name`.
std::string decode_text(std::string bytes, const std::string& name);

/// The first few thousand bytes of a regular file; nothing for any other path.
std::string read_head(const std::filesystem::path& path);

/// The first few thousand bytes with blanks for all but ASCII, enough to tell what kind of text
/// they are; or nothing if they are binary data.
std::optional<std::string> text_of_head(std::string_view bytes);

}  // namespace ghostcell
