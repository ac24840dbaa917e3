#include "studies/text/toml_screen.hpp"

#include <algorithm>
#include <cctype>
#include <string>

namespace ghostcell {
namespace {

constexpr int most_key_parts = 16;

bool is_beyond_ascii(std::string_view toml, std::size_t at) {
  return at < toml.size() && static_cast<unsigned char>(toml[at]) > 127;
}

/// The place of the last quote of the string that begins at `at`, or of a letter beyond ASCII that
/// comes next after a backslash.
std::size_t end_of_toml_string(std::string_view toml, std::size_t at) {
  const char quote = toml[at];
  const std::size_t count = toml.substr(at, 3) == std::string(3, quote) ? 3 : 1;
  for (at += count; at < toml.size(); ++at) {
    if (toml.substr(at, count) == std::string(count, quote)) {
      if (count == 1) return at;
      return std::min({toml.find_first_not_of(quote, at), toml.size(), at + 5}) - 1;
    }
    if (toml[at] != '\\' || quote != '"') continue;
    const std::size_t next = toml.find_first_not_of(" \t\r\n", ++at);
    if (is_beyond_ascii(toml, next)) return next;
  }
  return toml.size();
}

/// Whether a key begins after the brackets of a table's header at `at`.
bool header_has_key(std::string_view toml, std::size_t at) {
  at = toml.find_first_not_of(" \t", at + (toml.substr(at, 2) == "[[" ? 2 : 1));
  return at >= toml.size() || std::isalnum(static_cast<unsigned char>(toml[at])) != 0 ||
         std::string_view("_-\"'").find(toml[at]) != std::string_view::npos;
}

/// Where in the grammar a letter stands that is in no string or comment.
class TomlPlace {
 public:
  /// Within a number, a date or a word that is a value, quotes and brackets mean nothing.
  bool in_bare_value() const { return bare_; }
  bool expects_header() const { return !value_ && open_.empty(); }

  void pass(char letter) {
    const auto is_any = [letter](std::string_view all) { return all.find(letter) != all.npos; };
    bare_ = !is_any(" \t\r\n]},#") && (bare_ || (value_ && !is_any("[{\"'")));
    if (bare_) return;
    if (value_ && is_any("[{")) open_ += letter;
    if (is_any("]}") && !open_.empty()) open_.pop_back();
    if (is_any("{,\n#")) value_ = open_.ends_with('[');
    if (is_any("=]}")) value_ = true;
  }

 private:
  std::string open_;  ///< the brackets of lists and inline tables
  bool value_ = false;
  bool bare_ = false;
};

}  // namespace

std::optional<TomlFault> screen_toml(std::string_view toml) {
  if (toml.starts_with("\xEF\xBB\xBF")) toml.remove_prefix(3);
  int dots = 0;
  TomlPlace place;
  for (std::size_t at = 0; at < toml.size(); ++at) {
    const auto fault = [&](const char* cause) {
      const auto line_ends = std::count(toml.begin(), toml.begin() + at, '\n');
      return TomlFault{static_cast<std::uint32_t>(line_ends + 1), cause};
    };
    const char letter = toml[at];
    if (letter == '[' && place.expects_header() && !header_has_key(toml, at))
      return fault("A table needs a name in its brackets");
    place.pass(letter);
    if ((letter == '"' || letter == '\'') && !place.in_bare_value())
      at = end_of_toml_string(toml, at);
    if (letter == '#') at = std::min(toml.find('\n', at), toml.size());
    if (is_beyond_ascii(toml, at))
      return fault("A letter beyond ASCII must be within quotes or a comment");
    if (letter == '#' || letter == '\n' || letter == '=' || letter == ',') dots = 0;
    if (letter == '.' && ++dots == most_key_parts) return fault("A key is nested too deeply");
  }
  return std::nullopt;
}

}  // namespace ghostcell
