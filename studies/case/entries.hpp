// The keys of a case file as written, before they have a meaning.
#pragma once

#include <map>

#include "studies/text/toml_value.hpp"

namespace ghostcell {

struct CaseEntry {
  CaseValue value;
  std::string origin{};  ///< "wing.toml:12" or "--set"; empty for a default
  /// A --set changed the shape or type that this key belonged to, so it may no longer apply.
  bool dispensable = false;
};

/// By dotted key. A table has an entry of its own, without its items.
using CaseEntries = std::map<std::string, CaseEntry>;

CaseEntries read_entries(const std::string& toml, const std::string& file_name);

/// Applies "KEY=VALUE", and drops the keys that it replaces, as flow.reynolds does flow.viscosity.
void apply_override(CaseEntries& entries, const std::string& assignment);

}  // namespace ghostcell
