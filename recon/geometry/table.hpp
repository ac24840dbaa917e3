// A text file as rows of numbers, whatever separates them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ghostcell::geometry {

inline constexpr std::size_t most_outline_rows = 200'000;

/// A line that is not empty.
struct TableRow {
  int line = 0;
  std::string_view text;
  int labels = 0;               ///< words before the numbers
  std::vector<double> numbers;  ///< up to the next word
  bool placeholder = false;     ///< dots or dashes stand for a number, as in printed tables
  bool bracketed = false;       ///< a number stands alone in brackets
  bool numeric_start = false;   ///< it begins as a number does, so it is no title or comment
  int marks = 0;                ///< such as n/a, in place of a number
  bool empty_cell = false;
};

/// Undoes what word processors and web pages do to signs and spaces.
std::string plain_typography(std::string_view line);

/// What programs and spreadsheets print where they have no number.
bool is_missing_number(std::string_view word);

/// The rows point into `text`. Throws BadInput if there are too many.
std::vector<TableRow> read_table(std::string_view text, const std::string& name);

/// The fields of a line that names columns, without units: "x/c [mm]" gives "x/c".
std::vector<std::string> column_names(std::string_view line);

}  // namespace ghostcell::geometry
