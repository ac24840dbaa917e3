// The keys of a case file as written, before they have a meaning.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ghostcell {

struct CaseValue {
  enum class Kind : std::uint8_t { number, boolean, text, list, table };
  Kind kind = Kind::table;
  double number = 0;               ///< of a boolean, 0 or 1
  std::string text{};              ///< of a number, its spelling: the 0008 of a NACA code
  std::vector<CaseValue> items{};  ///< of a list or a table
  std::string name{};              ///< within its table
  int line = 0;                    ///< in the file

  static CaseValue of(double number);
  static CaseValue of(std::string text);
  static CaseValue of(const std::vector<double>& numbers);

  /// In TOML, with numbers that read back exactly.
  std::string toml() const;
};

/// Throws BadInput with the line and the cause.
CaseValue parse_toml(const std::string& text, const std::string& file_name);

/// A value from a command line: TOML, except that words need no quotes.
CaseValue parse_loose_value(const std::string& text);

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
