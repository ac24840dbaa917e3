#include "studies/output/table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "studies/output/escape.hpp"

namespace ghostcell {

std::size_t NumberTable::add_column(std::string name) {
  names_.push_back(std::move(name));
  return names_.size() - 1;
}

void NumberTable::add_row(std::span<const double> row) {
  if (row.size() != columns()) throw std::logic_error("a row does not fit its table");
  values_.insert(values_.end(), row.begin(), row.end());
}

std::size_t NumberTable::column(const std::string& name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) throw std::logic_error("a table has no column " + name);
  return found - names_.begin();
}

std::string NumberTable::csv(std::size_t first) const {
  std::string text;
  const auto end_field = [&](std::size_t place) { text += (place + 1) % columns() ? ',' : '\n'; };
  for (std::size_t c = 0; first == 0 && c < columns(); ++c) {
    text += csv_field(names_[c]);
    end_field(c);
  }
  std::array<char, 32> digits{};
  for (std::size_t place = first * columns(); place < values_.size(); ++place) {
    const double value = values_[place];
    const bool whole = value == std::floor(value) && std::abs(value) < 1e15;
    if (whole) {
      text += std::to_string(static_cast<long>(value));
    } else if (std::isfinite(value)) {
      text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
    }
    end_field(place);
  }
  return text;
}

}  // namespace ghostcell
