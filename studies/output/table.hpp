// Numbers in named columns, row after row.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace ghostcell {

class NumberTable {
 public:
  /// Returns its index. All columns are added before the first row.
  std::size_t add_column(std::string name);
  void add_row(std::span<const double> row);

  std::size_t columns() const { return names_.size(); }
  std::size_t rows() const { return values_.size() / columns(); }
  /// Throws std::logic_error if there is none of that name.
  std::size_t column(const std::string& name) const;
  double operator()(std::size_t row, std::size_t column) const {
    return values_[row * columns() + column];
  }
  double last(std::size_t column) const { return (*this)(rows() - 1, column); }
  std::vector<double>& values() { return values_; }

  /// The CSV lines from row `first` on, after the names if that is 0. No digit is lost, and a
  /// value that is not finite is left empty.
  std::string csv(std::size_t first = 0) const;

 private:
  std::vector<std::string> names_;
  std::vector<double> values_;
};

}  // namespace ghostcell
