#include "ghostcell/verify/table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace ghostcell {
namespace {

double number_in(std::string_view text) {
  double number = NAN;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, number).ptr == end ? number : NAN;
}

std::string exact_text(double value) {
  if (!std::isfinite(value)) return {};
  if (value == std::floor(value) && std::abs(value) < 1e15) {
    return std::to_string(static_cast<long>(value));
  }
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr};
}

std::string csv_field(std::string_view text) {
  if (text == no_value) return {};
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && std::isnan(number_in(text));
  std::string field = formula ? "'" : "";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of(",\"\r\n") == std::string::npos ? field : '"' + field + '"';
}

/// Takes one record off the front of the text.
std::vector<Cell> take_csv_record(std::string_view& csv) {
  std::vector<Cell> fields(1);
  for (bool quoted = false; !csv.empty();) {
    const char letter = csv.front();
    csv.remove_prefix(1);
    if (letter == '"' && quoted && csv.starts_with('"')) {
      fields.back().text += letter;
      csv.remove_prefix(1);
    } else if (letter == '"') {
      quoted = !quoted;
    } else if (letter == '\n' && !quoted) {
      break;
    } else if (letter == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back().text += letter;
    }
  }
  return fields;
}

}  // namespace

Table::Table(std::string file_name,
             const std::vector<std::pair<std::string, std::vector<double>>>& whole_columns)
    : name(std::move(file_name)) {
  for (const auto& [column_name, numbers] : whole_columns) {
    const std::size_t place = add_column(column_name);
    for (std::size_t row = 0; row < numbers.size(); ++row) set(row, place, numbers[row]);
  }
}

Table Table::from_csv(std::string_view csv) {
  Table table;
  while (!csv.empty()) {
    if (csv.starts_with('#') || csv.starts_with('\n')) {
      csv.remove_prefix(std::min(csv.find('\n'), csv.size() - 1) + 1);
    } else if (table.columns() == 0) {
      for (const Cell& head : take_csv_record(csv)) table.add_column(head.text);
    } else {
      std::vector<Cell> row = take_csv_record(csv);
      row.resize(table.columns());
      const auto is_number = [](const Cell& field) { return !std::isnan(number_in(field.text)); };
      const bool plain = std::all_of(row.begin(), row.end(), is_number);
      table.add_cells(std::move(row));
      if (plain) table.cells_.back() = std::vector<Cell>();  // a long history stays small
    }
  }
  return table;
}

std::size_t Table::add_column(std::string column_name) {
  std::vector<double> wider;
  for (std::size_t place = 0; place < values_.size(); ++place) {
    wider.push_back(values_[place]);
    if ((place + 1) % columns() == 0) wider.push_back(NAN);
  }
  values_ = std::move(wider);
  names_.push_back(std::move(column_name));
  return columns() - 1;
}

void Table::add_row(std::span<const double> row) {
  if (row.size() != columns()) throw std::logic_error("a row does not fit its table");
  values_.insert(values_.end(), row.begin(), row.end());
}

void Table::add_cells(std::vector<Cell> row) {
  if (row.size() != columns()) throw std::logic_error("a row does not fit its table");
  cells_.resize(rows());
  for (const Cell& field : row) values_.push_back(number_in(field.text));
  cells_.push_back(std::move(row));
}

void Table::set(std::size_t row, std::size_t column, double value) {
  if (row >= rows()) values_.resize((row + 1) * columns(), NAN);
  values_[row * columns() + column] = value;
}

bool Table::has(const std::string& column_name) const {
  return std::find(names_.begin(), names_.end(), column_name) != names_.end();
}

std::size_t Table::column(const std::string& column_name) const {
  const auto found = std::find(names_.begin(), names_.end(), column_name);
  if (found == names_.end()) throw std::out_of_range("a table has no column " + column_name);
  return found - names_.begin();
}

std::vector<double> Table::numbers(const std::string& column_name) const {
  const std::size_t place = column(column_name);
  std::vector<double> all(rows());
  for (std::size_t row = 0; row < all.size(); ++row) all[row] = (*this)(row, place);
  return all;
}

Cell Table::cell(std::size_t row, std::size_t column) const {
  if (row < cells_.size() && column < cells_[row].size()) return cells_[row][column];
  return exact_text((*this)(row, column));
}

std::string Table::csv(std::size_t first) const {
  std::string lines;
  const auto add_line = [&](const auto& field) {
    for (std::size_t c = 0; c < columns(); ++c)
      (lines += field(c)) += c + 1 < columns() ? ',' : '\n';
  };
  if (first == 0) add_line([&](std::size_t c) { return csv_field(names_[c]); });
  for (std::size_t row = first; row < rows(); ++row) {
    add_line([&](std::size_t c) {
      return row < cells_.size() ? csv_field(cell(row, c).text) : exact_text((*this)(row, c));
    });
  }
  return lines;
}

}  // namespace ghostcell
