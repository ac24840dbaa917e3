// Every key of a case file. A test holds docs/cases.md against this table.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "studies/case/entries.hpp"

namespace ghostcell {

struct CaseKey {
  enum Range : std::uint8_t { any, positive, not_negative };

  std::string_view pattern;     ///< N stands for a body's number, SIDE for x_min..., AXIS for x...
  std::string_view fallback{};  ///< in TOML; empty if there is none, or it depends on other keys
  Range range = any;            ///< of each of its numbers
};

/// In the order of a resolved case file.
std::span<const CaseKey> case_keys();

/// "body.N.angle" for "body.0.angle".
std::string key_pattern(const std::string& key);

/// Null if there is no such key.
const CaseKey* find_case_key(const std::string& key);

/// Throws BadInput for the first entry that is no key, with the one that was probably meant.
void refuse_unknown_keys(const CaseEntries& entries);

}  // namespace ghostcell
