// The discretisation error of a result, from its values on three or more grids.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

struct GridValue {
  double spacing = 0;
  double value = 0;
};

struct GridStudy {
  std::optional<double> order;         ///< observed on the three finest grids
  std::optional<double> extrapolated;  ///< Richardson's, with that order
  std::optional<double> index;         ///< grid convergence index, as a share of the finest value
  std::string doubt;                   ///< why the grids are not in the asymptotic range, if so
};

/// The ratios of the spacings need not be equal. `formal_order` is that of the scheme.
GridStudy study_grids(std::vector<GridValue> grids, double formal_order);

}  // namespace ghostcell
