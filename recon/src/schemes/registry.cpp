#include <algorithm>
#include <deque>
#include <limits>
#include <mutex>

#include "recon/src/schemes/built_in.hpp"

namespace ghostcell {
namespace {

/// The bilinear relation has the mode z = -(1 - alpha) / alpha.
double bilinear_stable_alpha(double courant) {
  return 1 / (1 + detail::smallest_stable_mode(courant));
}

/// In the order of Scheme's enumerators.
std::deque<WallScheme> built_in_schemes() {
  const SchemeClaims paper{.value_walls = 2,
                           .flux_walls = 1,
                           .wall_gradient = 1,
                           .wall_pressure = 1,
                           .exact_degree = 1,
                           .stable_alpha = bilinear_stable_alpha};
  // With alpha up to 1 a flow may diverge, so nothing is claimed of solutions.
  const SchemeClaims classical{
      .wall_gradient = 1, .exact_degree = 1, .stable_alpha = bilinear_stable_alpha};
  return {{.name = "hgc", .claims = paper},
          {.name = "cgc", .band = 0, .alpha_limit = detail::below_pole, .claims = classical},
          {.name = "cgc_es", .band = 0, .alpha_limit = std::nullopt, .claims = paper},
          detail::image_point_scheme(),
          detail::quadratic_scheme(),
          detail::cubic_scheme()};
}

struct SchemeRegistry {
  std::mutex mutex;
  std::deque<WallScheme> kept = built_in_schemes();  ///< also those that were replaced
  /// Later ones give way, as a user may have taken their names before they were built in.
  std::size_t built_in = static_cast<std::size_t>(Scheme::hgc_quadratic) + 1;
  std::vector<const WallScheme*> by_number;

  SchemeRegistry() {
    for (const WallScheme& scheme : kept) by_number.push_back(&scheme);
  }
  /// The count of schemes if there is none of that name.
  std::size_t number_of(std::string_view name) const {
    const auto has_name = [&](const WallScheme* scheme) { return scheme->name == name; };
    return std::find_if(by_number.begin(), by_number.end(), has_name) - by_number.begin();
  }
};

/// Never destroyed: a scheme's functions may belong to an interpreter that has ended by then.
SchemeRegistry& scheme_registry() {
  static auto* const registry = new SchemeRegistry;
  return *registry;
}

void check_scheme(const WallScheme& scheme) {
  const auto refuse = [&](const std::string& cause) {
    throw BadInput("the scheme '" + scheme.name + "': " + cause);
  };
  if (scheme.name.empty() ||
      scheme.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    refuse("its name must be of lower-case letters, digits and underscores");
  }
  if (!(scheme.band >= 0 && scheme.band <= 0.5)) refuse("its band must be from 0 to 0.5");
  if (scheme.alpha_limit && !(*scheme.alpha_limit > 0 && *scheme.alpha_limit <= 1)) {
    refuse("its alpha_limit must be above 0 and at most 1");
  }
  const SchemeClaims& claims = scheme.claims;
  for (const double order :
       {claims.value_walls, claims.flux_walls, claims.wall_gradient, claims.wall_pressure}) {
    if (!(order >= 0 && std::isfinite(order))) refuse("a claimed order must be 0 or more");
  }
  if (claims.exact_degree < 0 || claims.exact_degree > 4) {
    refuse("its exact_degree must be from 0 to 4");
  }
}

}  // namespace

Scheme register_scheme(WallScheme scheme) {
  check_scheme(scheme);
  SchemeRegistry& registry = scheme_registry();
  const std::lock_guard lock(registry.mutex);
  const std::size_t number = registry.number_of(scheme.name);
  if (number < registry.built_in) {
    throw BadInput("the scheme '" + scheme.name + "' is built in; give yours another name");
  }
  if (number > std::numeric_limits<std::underlying_type_t<Scheme>>::max()) {
    throw BadInput("there is room for 256 schemes; replace one by using its name again");
  }
  registry.by_number.resize(std::max(registry.by_number.size(), number + 1));
  registry.by_number[number] = &registry.kept.emplace_back(std::move(scheme));
  return static_cast<Scheme>(number);
}

const WallScheme& wall_scheme(Scheme scheme) {
  SchemeRegistry& registry = scheme_registry();
  const std::lock_guard lock(registry.mutex);
  const auto number = static_cast<std::size_t>(scheme);
  if (number >= registry.by_number.size()) {
    throw BadInput("no scheme has the number " + std::to_string(number));
  }
  return *registry.by_number[number];
}

std::vector<std::string> scheme_names() {
  SchemeRegistry& registry = scheme_registry();
  const std::lock_guard lock(registry.mutex);
  std::vector<std::string> names;
  names.reserve(registry.by_number.size());
  for (const WallScheme* scheme : registry.by_number) names.push_back(scheme->name);
  return names;
}

Scheme scheme_named(std::string_view name) {
  const std::vector<std::string> names = scheme_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<Scheme>(found - names.begin());
  std::string message = "there is no scheme named '" + std::string(name) + "': choose from ";
  for (const std::string& known : names) message += known + (known == names.back() ? "" : ", ");
  throw BadInput(message);
}

}  // namespace ghostcell
