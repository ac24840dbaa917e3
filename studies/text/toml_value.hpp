// A value in TOML, from a file or a command line.
#pragma once

#include <cstdint>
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

}  // namespace ghostcell
