// Turns a study's table into checks of its orders.
#pragma once

#include "ghostcell/verify/findings.hpp"

namespace ghostcell::verify {

/// The lowest fitted order that is accepted for the L2 norm of a quantity's error.
struct LeastOrder {
  std::string quantity;
  double order = 0;
  std::string cells = "all";
};

inline constexpr double second_order = 1.8;
inline constexpr double first_order = 0.9;
/// A first-order error depends much on how the wall cuts the cells, so its fit scatters more.
inline constexpr double rough_first_order = 0.8;

void check_orders(Findings& findings, const std::vector<LeastOrder>& limits);

/// The same figures, for a scheme of which nothing is claimed.
void report_orders(Findings& findings, const std::vector<LeastOrder>& limits);

}  // namespace ghostcell::verify
