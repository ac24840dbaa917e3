#include "verify/src/orders.hpp"

#include <fmt/format.h>

namespace ghostcell::verify {
namespace {

std::string order_name(const LeastOrder& limit) {
  return limit.cells == "all" ? limit.quantity : limit.quantity + "_in_" + limit.cells + "_cells";
}

}  // namespace

void check_orders(Findings& findings, const std::vector<LeastOrder>& limits) {
  const ConvergenceTable& table = findings.table;
  for (const LeastOrder& limit : limits) {
    findings.at_least(
        order_name(limit),
        fmt::format("order of the L2 error over {} resolutions, down to {:.2e}",
                    table.steps().size(), table.finest_error(limit.quantity, limit.cells)),
        table.order(limit.quantity, limit.cells), limit.order);
  }
}

void report_orders(Findings& findings, const std::vector<LeastOrder>& limits) {
  NamedValues orders;
  for (const LeastOrder& limit : limits) {
    orders.emplace_back(order_name(limit), findings.table.order(limit.quantity, limit.cells));
  }
  findings.report("orders", "orders of the L2 errors", std::move(orders));
}

}  // namespace ghostcell::verify
