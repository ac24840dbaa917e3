// Reading back the project's own CSV files, whose fields hold no commas.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ghostcell {

class Columns {
 public:
  /// The first line that does not begin with # names the columns.
  explicit Columns(std::string_view csv);

  /// Both throw std::runtime_error if there is no such column.
  const std::vector<std::string>& words(const std::string& name) const;
  /// An empty field is NaN.
  std::vector<double> numbers(const std::string& name) const;

 private:
  std::map<std::string, std::vector<std::string>> columns_;
};

}  // namespace ghostcell
