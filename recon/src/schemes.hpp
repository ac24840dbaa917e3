// What sets one scheme apart from another.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {
namespace detail {

/// The alpha that the paper gives as stable for every discretisation.
inline constexpr double stable_alpha = 0.5;

struct SchemeRules {
  std::string_view name;  ///< in case files
  /// Half the width of the band in which a ghost may lie on the fluid side, in units of dn.
  double band = 0;
  /// The alpha above which a stencil is extended.
  double (*alpha_limit)(const Method&) = nullptr;
};

/// Throws BadInput for a number that is no scheme's.
const SchemeRules& scheme_rules(Scheme scheme);

}  // namespace detail

/// In the order of their numbers.
std::vector<std::string> scheme_names();

}  // namespace ghostcell
