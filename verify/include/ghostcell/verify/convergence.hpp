// Values against resolution: their orders and error bands. No study computes its own rates.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/verify/table.hpp"

namespace ghostcell::verify {

/// The order of known errors: the slope of their logarithm. NaN unless all are positive and finite.
double fitted_order(const std::vector<double>& steps, const std::vector<double>& errors);

struct GridValue {
  double spacing = 0;
  double value = 0;
};

/// Where the limit is not known: the fit limit + factor (spacing / unit)^power.
struct Extrapolation {
  std::optional<double> band{};   ///< about the finest value; empty if the data support none
  std::optional<double> order{};  ///< observed, if the values converge from one side
  double limit = NAN;
  double scatter = 0;   ///< the standard deviation about the fit, on the finest grid
  std::string doubt{};  ///< why the grids are not in the asymptotic range, if they are not
  double unit = 1;
  double power = 0;  ///< the order, held between 0.5 and the formal one
  double factor = 0;

  double at(double spacing) const { return limit + factor * std::pow(spacing / unit, power); }
};

inline constexpr std::size_t most_fitted_grids = 5;

/// The least-squares procedure of Eça and Hoekstra (2014, J. Comput. Phys. 262:104), adapted to a
/// scatter that shrinks with the spacing: see docs/converge.md. The ratios need not be equal.
Extrapolation extrapolate(std::vector<GridValue> grids, double formal_order = 2);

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

/// Records errors in a table: one row for each grid or time step, and after the column "step" one
/// for each norm (L1, L2 or max) of each quantity in each kind of cells (all, wall or bulk).
class ConvergenceTable {
 public:
  /// Starts a row, at a spacing or a time step.
  void add_row(double step) { table_.set(table_.rows(), 0, step); }
  void record(const std::string& quantity, const SplitNorms& norms);
  void record(const std::string& quantity, const Norms& norms, const std::string& cells = "all");
  /// For a single number, such as a torque.
  void record(const std::string& quantity, double error);

  std::vector<double> steps() const { return table_.numbers("step"); }
  /// Fitted through all rows. NaN if a row lacks the column, as after a run that failed.
  double order(const std::string& quantity, const std::string& cells = "all",
               const std::string& norm = "L2") const;
  /// In the last row; NaN if it is missing.
  double finest_error(const std::string& quantity, const std::string& cells = "all",
                      const std::string& norm = "L2") const;
  /// Its columns are named "QUANTITY,CELLS,NORM".
  const Table& errors() const { return table_; }

 private:
  void put(const std::string& column, double error);

  Table table_{"", "", {"step"}};
};

}  // namespace ghostcell::verify
