// The runs that a convergence study may make of a case.
#pragma once

#include "ghostcell/run/case.hpp"
#include "studies/converge/study.hpp"

namespace ghostcell {

struct Variant {
  double refine = 1;  ///< over the case's own grid
  double box = 1;     ///< how many times further away the open sides are
  bool half_step = false;
  const BatchRun* start = nullptr;  ///< whose field may shorten the way to a settled flow
};

class Family {
 public:
  /// Throws BadInput if the case cannot be studied so.
  explicit Family(const StudyPlan& plan);

  const Case& setup() const { return setup_; }
  /// Those that --unbounded moves.
  int open_sides() const;
  /// Whether the case asks for its values at its end time, and not for those of a settled flow.
  bool transient() const { return setup_.time.steady_tolerance == 0; }
  /// Grid k has 1, 1.5, 2, 3, 4, ... times the case's cells for k = 0, 1, 2, ..., and fewer below.
  static double refine_of(int level);
  /// The coarsest that resolves the case, or that leaves room for a band up to `most_refine`.
  int coarsest_level(double most_refine) const;
  /// Smallest first. The grids are refined in the last.
  std::vector<double> boxes() const;

  Job job(const Variant& variant) const;
  /// Along the axis with the most cells, on which rounding their number matters least.
  double spacing(const Job& job) const;

 private:
  bool is_open(int side) const;
  /// The distances of the open sides from the bodies.
  std::vector<double> reaches() const;
  bool starts_from_coarser() const;

  Job base_;
  Case setup_;
  bool unbounded_;
  std::optional<double> settle_within_;  ///< in place of the case's steady tolerance
};

}  // namespace ghostcell
