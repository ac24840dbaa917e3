// grid.refine: the nodes of an axis are samples of a smooth map x(s) at whole s, and a refined axis
// samples the same map more closely. Only such a family of grids has an order of convergence.
#pragma once

#include <vector>

namespace ghostcell {

class Refinement {
 public:
  /// The node `anchor` stays a node, with cells of exactly 1 / factor beside it; 0 for none.
  Refinement(int cells, int anchor, double factor);

  double cells() const { return below_ + above_; }
  /// By how much the cells shrink at the anchor, or without one everywhere.
  double local_factor() const { return anchor_ > 0 ? factor_ : above_ / original_; }
  std::vector<double> nodes(const std::vector<double>& original) const;

 private:
  int original_;
  int anchor_;
  double factor_;
  double below_;  ///< the refined cells on either side of the anchor
  double above_;
};

}  // namespace ghostcell
