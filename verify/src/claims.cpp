#include "verify/src/claims.hpp"

#include <algorithm>

namespace ghostcell::verify {
namespace {

/// The claim that a quantity's order rests on, and the share of it that a fit over a few grids
/// must show. Values on the wall scatter more with the way that it cuts the cells.
struct ClaimOf {
  double SchemeClaims::*order;
  double share;
};

ClaimOf claim_of(const std::string& quantity, Condition condition) {
  if (quantity == "wall_pressure") return {&SchemeClaims::wall_pressure, 0.75};
  if (quantity == "wall_shear" || quantity == "surface_torque") {
    return {&SchemeClaims::wall_gradient, 0.85};
  }
  if (condition == Condition::dirichlet) return {&SchemeClaims::value_walls, 0.9};
  return {&SchemeClaims::flux_walls, quantity == "scalar" ? 0.85 : 0.9};
}

}  // namespace

std::vector<NamedScheme> all_schemes(int dimensions) {
  std::vector<NamedScheme> all;
  for (const std::string& name : scheme_names()) {
    const WallScheme& scheme = wall_scheme(scheme_named(name));
    const bool own = dimensions == 2 ? bool{scheme.rows_2d} : bool{scheme.rows_3d};
    if (!own && (scheme.rows_2d || scheme.rows_3d)) continue;
    all.push_back({name, scheme_named(name), scheme.claims, own});
  }
  return all;
}

void check_or_report_orders(Findings& findings, const std::vector<LeastOrder>& limits) {
  std::vector<LeastOrder> checked;
  std::vector<LeastOrder> reported;
  for (const LeastOrder& limit : limits) (limit.order > 0 ? checked : reported).push_back(limit);
  check_orders(findings, checked);
  if (!reported.empty()) report_orders(findings, reported);
}

void hold_to_claims(Findings& findings, const NamedScheme& named, Condition condition,
                    std::vector<LeastOrder> limits, bool conservative) {
  constexpr double order_of_the_interior = 2;
  for (LeastOrder& limit : limits) {
    const ClaimOf claim = claim_of(limit.quantity, condition);
    const double usual = wall_scheme(Scheme::hgc).claims.*claim.order;
    const double claimed =
        named.claims_solutions() ? std::min(named.claims.*claim.order, order_of_the_interior) : 0;
    // A conservative wall face passes its true flux, and an inner face the mean of two cells. They
    // differ by h^2, unevenly along the wall, so shear and pressure there are of first order.
    if (conservative && claimed > usual && limit.quantity.starts_with("wall_")) continue;
    limit.order = claimed > usual ? std::max(limit.order, claim.share * claimed)
                                  : limit.order * claimed / usual;
  }
  check_or_report_orders(findings, limits);
}

}  // namespace ghostcell::verify
