// Text files as people save them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ghostcell {

inline constexpr std::size_t largest_text_file = std::size_t{64} << 20;

/// A whole file. Throws BadInput, naming it, if it is missing, unreadable or over `limit` bytes.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit);

/// UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252
/// (which covers Latin-1), with any line ends. Throws BadInput, naming `name`, for binary data.
std::string decode_text(std::string bytes, const std::string& name);

/// The first few thousand bytes of a regular file; nothing for any other path.
std::string read_head(const std::filesystem::path& path);

/// The first few thousand bytes with blanks for all but ASCII, enough to tell what kind of text
/// they are; or nothing if they are binary data.
std::optional<std::string> text_of_head(std::string_view bytes);

/// read_bytes(), then decode_text().
std::string read_text(const std::filesystem::path& path, std::size_t limit = largest_text_file);

}  // namespace ghostcell
