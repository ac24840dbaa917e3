// Other people's numbers, from data/published.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

struct Published {
  double reynolds = 0;
  std::string printed;  ///< with the digits that its source gives
  double value = 0;
  std::string source;
};

/// The rows of data/published/TABLE.csv for one flow and quantity, in the file's order.
std::vector<Published> published_series(const std::string& table, const std::string& flow,
                                        const std::string& quantity);

/// The first of them at that Reynolds number.
std::optional<Published> published(const std::string& table, const std::string& flow,
                                   double reynolds, const std::string& quantity);

}  // namespace ghostcell
