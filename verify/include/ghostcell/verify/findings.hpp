// What a study finds: checks that can fail, figures that are only reported, and data to plot.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ghostcell/verify/check.hpp"
#include "ghostcell/verify/convergence.hpp"

namespace ghostcell::verify {

using NamedValues = std::vector<std::pair<std::string, double>>;

/// Measurements that no limit applies to, such as times, or the orders of an unstable scheme.
struct Report {
  std::string name;
  std::string about;
  NamedValues values;
};

/// The larger of two errors. Unlike std::max it keeps a NaN.
inline double worse(double left, double right) {
  return left < right || right != right ? right : left;
}

/// Every name given to a function here is put under the study's own.
struct Findings {
  std::string study;
  std::vector<Check> checks{};
  std::vector<Report> reports{};
  std::vector<Table> series{};  ///< curves to plot
  ConvergenceTable table{};
  double cpu_seconds = 0;

  void at_most(const std::string& name, std::string compared, double measured, double limit) {
    checks.push_back({under(name), std::move(compared), measured, Check::Bound::at_most, limit});
  }
  void at_least(const std::string& name, std::string compared, double measured, double limit) {
    checks.push_back({under(name), std::move(compared), measured, Check::Bound::at_least, limit});
  }
  void report(const std::string& name, std::string about, NamedValues values) {
    reports.push_back({under(name), std::move(about), std::move(values)});
  }
  std::string under(const std::string& name) const { return study + "." + name; }
};

}  // namespace ghostcell::verify
