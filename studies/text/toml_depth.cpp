#include "studies/text/toml_depth.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {
namespace {

constexpr int most_key_parts = 16;

/// The place of the last quote of the string that begins at `at`.
std::size_t end_of_toml_string(std::string_view toml, std::size_t at) {
  const char quote = toml[at];
  const std::size_t count = toml.substr(at, 3) == std::string(3, quote) ? 3 : 1;
  for (at += count; at < toml.size(); ++at) {
    if (toml.substr(at, count) == std::string(count, quote)) {
      return count == 1 ? at : std::min(toml.find_first_not_of(quote, at), toml.size()) - 1;
    }
    if (toml[at] == '\\' && quote == '"') ++at;
  }
  return toml.size();
}

}  // namespace

void refuse_deep_keys(std::string_view toml, const std::string& file_name) {
  int dots = 0;
  for (std::size_t at = 0; at < toml.size(); ++at) {
    const char letter = toml[at];
    if (letter == '"' || letter == '\'') at = end_of_toml_string(toml, at);
    if (letter == '#') at = std::min(toml.find('\n', at), toml.size());
    if (letter == '#' || letter == '\n' || letter == '=' || letter == ',') dots = 0;
    if (letter != '.' || ++dots < most_key_parts) continue;
    throw BadInput(fmt::format("{}:{}: a key is nested too deeply: it has over {} parts", file_name,
                               1 + std::count(toml.begin(), toml.begin() + at, '\n'),
                               most_key_parts));
  }
}

}  // namespace ghostcell
