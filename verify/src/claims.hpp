// The registered schemes, and the limits that their claims set.
#pragma once

#include <string>
#include <vector>

#include "ghostcell/recon/scheme.hpp"
#include "verify/src/orders.hpp"

namespace ghostcell::verify {

struct NamedScheme {
  std::string name;
  Scheme scheme = Scheme::hgc;
  SchemeClaims claims;
  bool has_own_rows = false;

  /// If not, what it does in a flow is only reported, even that it diverges.
  bool claims_solutions() const { return claims.value_walls > 0; }
};

/// Those that work in so many dimensions.
std::vector<NamedScheme> all_schemes(int dimensions);

/// Checks the orders whose limit is above zero, and reports the others.
void check_or_report_orders(Findings& findings, const std::vector<LeastOrder>& limits);

/// The same for a solution whose walls give `condition`. `limits` suit the claims of hgc, and are
/// moved to suit this scheme's.
void hold_to_claims(Findings& findings, const NamedScheme& named, Condition condition,
                    std::vector<LeastOrder> limits, bool conservative = false);

}  // namespace ghostcell::verify
