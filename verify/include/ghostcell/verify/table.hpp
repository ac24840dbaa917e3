// Named columns, row after row: a history of forces, a CSV file, or a table of a report.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ghostcell {

/// Green for a check that passed, amber for a caution, red for a check that failed.
enum class Tone : std::uint8_t { plain, good, doubtful, bad };

struct Cell {
  Cell(std::string content = {}, Tone colour = Tone::plain, std::string target = {})
      : text(std::move(content)), tone(colour), link(std::move(target)) {}
  Cell(const char* content) : text(content) {}

  std::string text;
  Tone tone = Tone::plain;
  std::string link;  ///< a path relative to the report
};

/// Shown where a value does not apply. A CSV file leaves it out.
inline constexpr const char* no_value = "–";

/// Every place holds a number, or NaN. Rows that were added as cells keep their text as well.
class Table {
 public:
  Table() = default;
  Table(std::string file_name, std::string about, std::vector<std::string> names)
      : name(std::move(file_name)), caption(std::move(about)), names_(std::move(names)) {}
  /// From whole columns, which may differ in length.
  Table(std::string file_name,
        const std::vector<std::pair<std::string, std::vector<double>>>& whole_columns);
  /// The first line that does not begin with # names the columns.
  static Table from_csv(std::string_view csv);

  std::string name;  ///< a report also writes a named table to figures/NAME.csv
  std::string caption;

  /// Returns its index. It is NaN in the rows that there are.
  std::size_t add_column(std::string column_name);
  void add_row(std::span<const double> row);
  void add_cells(std::vector<Cell> row);
  /// Adds rows of NaN up to this one, if need be.
  void set(std::size_t row, std::size_t column, double value);

  const std::vector<std::string>& names() const { return names_; }
  std::size_t columns() const { return names_.size(); }
  std::size_t rows() const { return names_.empty() ? 0 : values_.size() / columns(); }
  bool has(const std::string& column_name) const;
  /// Throws std::out_of_range if there is none of that name.
  std::size_t column(const std::string& column_name) const;
  double operator()(std::size_t row, std::size_t column) const {
    return values_[row * columns() + column];
  }
  double last(std::size_t column) const { return (*this)(rows() - 1, column); }
  std::vector<double>& values() { return values_; }
  std::vector<double> numbers(const std::string& column_name) const;
  /// A number's text loses no digit, and is empty if it is not finite.
  Cell cell(std::size_t row, std::size_t column) const;
  std::string text(std::size_t row, const std::string& column_name) const {
    return cell(row, column(column_name)).text;
  }

  /// The lines from row `first` on, after the names if that is 0. Text that a spreadsheet would
  /// take for a formula gets a leading apostrophe.
  std::string csv(std::size_t first = 0) const;

 private:
  std::vector<std::string> names_;
  std::vector<double> values_;
  std::vector<std::vector<Cell>> cells_;  ///< by row; empty for a row of numbers
};

}  // namespace ghostcell
