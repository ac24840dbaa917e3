// A guard in front of the TOML parser.
#pragma once

#include <string>
#include <string_view>

namespace ghostcell {

/// Throws BadInput for a dotted key of very many parts, on which toml++ would overflow the stack.
void refuse_deep_keys(std::string_view toml, const std::string& file_name);

}  // namespace ghostcell
