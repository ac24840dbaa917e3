#include "recon/src/schemes.hpp"

#include <algorithm>

namespace ghostcell {
namespace detail {
namespace {

// The Dirichlet weights have a pole at alpha = 1, so even the classical schemes stop short of it.
constexpr double below_pole = 0.999;

double always_stable(const Method& /*method*/) { return stable_alpha; }
double only_at_pole(const Method& /*method*/) { return below_pole; }
double users_limit(const Method& method) { return std::min(method.alpha_limit, below_pole); }

/// A scheme's number is its place here. Add new ones at the end.
constexpr std::array scheme_table{
    SchemeRules{"hgc", 0.5, always_stable},
    SchemeRules{"cgc", 0, only_at_pole},
    SchemeRules{"cgc_es", 0, users_limit},
    SchemeRules{"image_point", 0, only_at_pole},
};

}  // namespace

const SchemeRules& scheme_rules(Scheme scheme) {
  const auto number = static_cast<std::size_t>(scheme);
  if (number >= scheme_table.size())
    throw BadInput("no scheme has the number " + std::to_string(number));
  return scheme_table[number];
}

}  // namespace detail

std::vector<std::string> scheme_names() {
  std::vector<std::string> names;
  names.reserve(detail::scheme_table.size());
  for (const detail::SchemeRules& rules : detail::scheme_table) names.emplace_back(rules.name);
  return names;
}

}  // namespace ghostcell
