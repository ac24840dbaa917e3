#include "ghostcell/verify/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace ghostcell::verify {

double fitted_order(const std::vector<double>& x, const std::vector<double>& y) {
  if (x.size() != y.size() || x.size() < 2) return NAN;
  double mean = 0;
  for (const double value : x) mean += std::log(value) / x.size();
  double covariance = 0;
  double variance = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double offset = std::log(x[i]) - mean;
    covariance += offset * std::log(y[i]);
    variance += offset * offset;
  }
  const double slope = covariance / variance;
  return std::isfinite(slope) ? slope : NAN;
}

void Norms::add(double error, double weight) {
  weight_ += weight;
  sum_ += weight * std::abs(error);
  squares_ += weight * error * error;
  largest_ = std::max(largest_, std::abs(error));
}

double Norms::l2() const { return std::sqrt(squares_ / weight_); }

double Norms::max() const { return std::isnan(l1()) ? NAN : largest_; }

void SplitNorms::add(double error, double weight, bool at_wall) {
  all.add(error, weight);
  (at_wall ? wall : bulk).add(error, weight);
}

void ConvergenceTable::record(const std::string& quantity, const SplitNorms& norms) {
  record(quantity, norms.all, "all");
  record(quantity, norms.wall, "wall");
  record(quantity, norms.bulk, "bulk");
}

void ConvergenceTable::record(const std::string& quantity, const Norms& norms,
                              const std::string& cells) {
  append({quantity, cells, "L1", {}}, norms.l1());
  append({quantity, cells, "L2", {}}, norms.l2());
  append({quantity, cells, "max", {}}, norms.max());
}

void ConvergenceTable::record(const std::string& quantity, double error) {
  append({quantity, "all", "L2", {}}, std::abs(error));
}

double ConvergenceTable::order(const std::string& quantity, const std::string& cells,
                               const std::string& norm) const {
  const std::size_t place = find(quantity, cells, norm);
  return place < columns_.size() ? order(columns_[place]) : NAN;
}

double ConvergenceTable::finest_error(const std::string& quantity, const std::string& cells,
                                      const std::string& norm) const {
  const std::size_t place = find(quantity, cells, norm);
  if (place == columns_.size() || columns_[place].errors.size() != steps_.size()) return NAN;
  return columns_[place].errors.back();
}

std::size_t ConvergenceTable::find(const std::string& quantity, const std::string& cells,
                                   const std::string& norm) const {
  const auto matches = [&](const ErrorColumn& column) {
    return column.quantity == quantity && column.cells == cells && column.norm == norm;
  };
  return std::find_if(columns_.begin(), columns_.end(), matches) - columns_.begin();
}

void ConvergenceTable::append(ErrorColumn column, double error) {
  const std::size_t place = find(column.quantity, column.cells, column.norm);
  if (place == columns_.size()) columns_.push_back(std::move(column));
  std::vector<double>& errors = columns_[place].errors;
  errors.resize(steps_.size(), NAN);
  errors.back() = error;
}

}  // namespace ghostcell::verify
