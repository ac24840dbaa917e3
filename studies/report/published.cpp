#include "studies/report/published.hpp"

#include <cmath>

#include "studies/embedded.hpp"

namespace ghostcell {

double Published::rounding() const {
  const std::size_t point = printed.find('.');
  const double decimals = point == std::string::npos ? 0 : printed.size() - point - 1;
  return 0.5 * std::pow(10, -decimals);
}

Table published_table(const std::string& name) {
  return Table::from_csv(embedded_file("data/published/" + name + ".csv"));
}

std::vector<Published> published_series(const std::string& table, const std::string& flow,
                                        const std::string& quantity) {
  const Table file = published_table(table);
  std::vector<Published> series;
  for (std::size_t row = 0; row < file.rows(); ++row) {
    if (file.text(row, "flow") != flow || file.text(row, "quantity") != quantity) continue;
    series.push_back({file(row, file.column("reynolds")), file.text(row, "value"),
                      file(row, file.column("value")), file.text(row, "source")});
  }
  return series;
}

std::optional<Published> published(const std::string& table, const std::string& flow,
                                   double reynolds, const std::string& quantity) {
  for (const Published& entry : published_series(table, flow, quantity)) {
    if (std::abs(entry.reynolds - reynolds) <= 1e-6 * reynolds) return entry;
  }
  return std::nullopt;
}

std::optional<Published> best_published(const std::string& flow, double reynolds,
                                        const std::string& quantity) {
  const std::optional<Published> found = published("validation", flow, reynolds, quantity);
  return found ? found : published("literature", flow, reynolds, quantity);
}

}  // namespace ghostcell
