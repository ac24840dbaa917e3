// Other people's numbers, from data/published.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ghostcell/verify/table.hpp"

namespace ghostcell {

struct Published {
  double reynolds = 0;
  std::string printed;  ///< with the digits that its source gives
  double value = 0;
  std::string source;

  /// Half of the last printed digit.
  double rounding() const;
};

/// data/published/NAME.csv
Table published_table(const std::string& name);

/// The rows of data/published/TABLE.csv for one flow and quantity, in the file's order.
std::vector<Published> published_series(const std::string& table, const std::string& flow,
                                        const std::string& quantity);

/// The first of them at that Reynolds number.
std::optional<Published> published(const std::string& table, const std::string& flow,
                                   double reynolds, const std::string& quantity);

/// The same from the tables of other people's results: not the paper's.
std::optional<Published> best_published(const std::string& flow, double reynolds,
                                        const std::string& quantity);

}  // namespace ghostcell
