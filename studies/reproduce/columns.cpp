#include "studies/reproduce/columns.hpp"

#include <charconv>
#include <limits>
#include <sstream>
#include <stdexcept>

namespace ghostcell {

Columns::Columns(std::string_view csv) {
  std::istringstream lines{std::string(csv)};
  std::vector<std::vector<std::string>*> in_order;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || line[0] == '#') continue;
    std::istringstream fields(line);
    if (in_order.empty()) {
      for (std::string name; std::getline(fields, name, ',');) in_order.push_back(&columns_[name]);
    } else {
      for (auto* column : in_order) std::getline(fields, column->emplace_back(), ',');
    }
  }
}

const std::vector<std::string>& Columns::words(const std::string& name) const {
  const auto found = columns_.find(name);
  if (found == columns_.end()) throw std::runtime_error("a table lacks the column " + name);
  return found->second;
}

std::vector<double> Columns::numbers(const std::string& name) const {
  std::vector<double> values;
  for (const std::string& word : words(name)) {
    double& value = values.emplace_back(std::numeric_limits<double>::quiet_NaN());
    std::from_chars(word.data(), word.data() + word.size(), value);
  }
  return values;
}

}  // namespace ghostcell
