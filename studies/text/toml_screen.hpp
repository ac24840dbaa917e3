// What toml++ 3 cannot be trusted to refuse: it overflows the stack on a long dotted key, and its
// behaviour is undefined for some other slips.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace ghostcell {

struct TomlFault {
  std::uint32_t line = 0;
  const char* cause = "";
};

std::optional<TomlFault> screen_toml(std::string_view toml);

}  // namespace ghostcell
