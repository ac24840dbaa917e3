#include "ghostcell/verify/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace ghostcell::verify {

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
  put(quantity + "," + cells + ",L1", norms.l1());
  put(quantity + "," + cells + ",L2", norms.l2());
  put(quantity + "," + cells + ",max", norms.max());
}

void ConvergenceTable::record(const std::string& quantity, double error) {
  put(quantity + ",all,L2", std::abs(error));
}

double ConvergenceTable::order(const std::string& quantity, const std::string& cells,
                               const std::string& norm) const {
  const std::string column = quantity + "," + cells + "," + norm;
  return table_.has(column) ? fitted_order(steps(), table_.numbers(column)) : NAN;
}

double ConvergenceTable::finest_error(const std::string& quantity, const std::string& cells,
                                      const std::string& norm) const {
  const std::string column = quantity + "," + cells + "," + norm;
  return table_.has(column) ? table_.last(table_.column(column)) : NAN;
}

void ConvergenceTable::put(const std::string& column, double error) {
  const std::size_t place = table_.has(column) ? table_.column(column) : table_.add_column(column);
  table_.set(table_.rows() - 1, place, error);
}

}  // namespace ghostcell::verify
