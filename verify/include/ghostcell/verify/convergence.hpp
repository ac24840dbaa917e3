// Errors against resolution, and the orders that they show. No study computes its own rates.
#pragma once

#include <string>
#include <vector>

namespace ghostcell::verify {

/// The slope of log(y) against log(x), by least squares. NaN unless all are positive and finite.
double fitted_order(const std::vector<double>& x, const std::vector<double>& y);

/// The norms of an error over weighted samples. A NaN among them makes every norm NaN.
class Norms {
 public:
  void add(double error, double weight = 1);
  double l1() const { return sum_ / weight_; }
  double l2() const;
  double max() const;

 private:
  double weight_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  double largest_ = 0;
};

/// Keeps the cells at a wall apart, so that the bulk cannot hide a poor wall.
struct SplitNorms {
  Norms all;
  Norms wall;
  Norms bulk;

  void add(double error, double weight, bool at_wall);
};

struct ErrorColumn {
  std::string quantity;
  std::string cells;  ///< all, wall or bulk
  std::string norm;   ///< L1, L2 or max
  std::vector<double> errors;
};

/// One row for each grid or time step, one column for each norm of each quantity.
class ConvergenceTable {
 public:
  /// Starts a row, at a spacing or a time step.
  void add_row(double step) { steps_.push_back(step); }
  void record(const std::string& quantity, const SplitNorms& norms);
  void record(const std::string& quantity, const Norms& norms, const std::string& cells = "all");
  /// For a single number, such as a torque.
  void record(const std::string& quantity, double error);

  const std::vector<double>& steps() const { return steps_; }
  const std::vector<ErrorColumn>& columns() const { return columns_; }
  /// Fitted through all rows. NaN if a row lacks the column, as after a run that failed.
  double order(const ErrorColumn& column) const { return fitted_order(steps_, column.errors); }
  double order(const std::string& quantity, const std::string& cells = "all",
               const std::string& norm = "L2") const;
  /// In the last row; NaN if it is missing.
  double finest_error(const std::string& quantity, const std::string& cells = "all",
                      const std::string& norm = "L2") const;

 private:
  std::size_t find(const std::string& quantity, const std::string& cells,
                   const std::string& norm) const;
  void append(ErrorColumn column, double error);

  std::vector<double> steps_;
  std::vector<ErrorColumn> columns_;
};

}  // namespace ghostcell::verify
