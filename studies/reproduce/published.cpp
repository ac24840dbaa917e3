#include "studies/reproduce/published.hpp"

#include "studies/embedded.hpp"
#include "studies/reproduce/columns.hpp"

namespace ghostcell {

std::vector<Published> published_series(const std::string& table, const std::string& flow,
                                        const std::string& quantity) {
  const Columns file(embedded_file("data/published/" + table + ".csv"));
  const std::vector<double> reynolds = file.numbers("reynolds");
  const std::vector<double> values = file.numbers("value");
  std::vector<Published> series;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (file.words("flow")[row] != flow || file.words("quantity")[row] != quantity) continue;
    series.push_back(
        {reynolds[row], file.words("value")[row], values[row], file.words("source")[row]});
  }
  return series;
}

std::optional<Published> published(const std::string& table, const std::string& flow,
                                   double reynolds, const std::string& quantity) {
  for (const Published& entry : published_series(table, flow, quantity)) {
    if (entry.reynolds == reynolds) return entry;
  }
  return std::nullopt;
}

}  // namespace ghostcell
