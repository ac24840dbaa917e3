#include <fmt/format.h>

#include <algorithm>

#include "studies/case/exact/exact.hpp"
#include "studies/case/exact/terms.hpp"
#include "studies/case/formula.hpp"
#include "studies/case/keys.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

CaseValue list_of_formulas(const Formulas& formulas) {
  CaseValue list{CaseValue::Kind::list};
  for (const std::string& formula : formulas) list.items.push_back(CaseValue::of(formula));
  return list;
}

void check_differentiable(KeyReader& keys, const std::string& key, const Formulas& texts,
                          int dimensions) {
  bool piecewise = false;
  for (const std::string& text : texts) {
    const Formula formula(text, dimensions);
    piecewise = piecewise || is_piecewise(formula);
    try {
      TermGraph graph;
      term_of(formula, graph);
    } catch (const BadInput& error) {
      keys.fail(key, fmt::format("cannot be used, as {}: give a smooth formula", error.what()));
    }
  }
  if (!piecewise) return;
  keys.note(key + " is differentiated piece by piece, so the pieces must join without a kink");
}

CaseExact read_exact_fields(KeyReader& keys, int dimensions) {
  CaseExact exact;
  exact.velocity = keys.formulas("exact.velocity", dimensions);
  check_differentiable(keys, "exact.velocity", exact.velocity, dimensions);
  exact.pressure = keys.formula("exact.pressure", dimensions);
  check_differentiable(keys, "exact.pressure", {exact.pressure}, dimensions);
  if (keys.has("exact.scalar")) {
    exact.scalar = keys.formula("exact.scalar", dimensions);
    check_differentiable(keys, "exact.scalar", {exact.scalar}, dimensions);
  } else if (keys.has("scalar")) {
    keys.fail("exact.scalar", "is missing: give it, or remove the [scalar] section");
  }
  return exact;
}

void refuse_derived(const KeyReader& keys, const std::string& key) {
  if (keys.has(key)) keys.fail(key, "does not apply with [exact], which yields it: remove it");
}

void derive(KeyReader& keys, const std::string& key, CaseValue value) {
  refuse_derived(keys, key);
  keys.assume(key, std::move(value));
}

/// The key that is there only chooses between a value and a flux.
void derive_scalar_condition(KeyReader& keys, const std::string& owner, const CaseExact& exact) {
  if (exact.scalar.empty()) return;
  if (keys.gives_instead(owner + ".scalar.value", owner + ".scalar.flux")) {
    keys.resolve(owner + ".scalar.flux", CaseValue::of(0));
  } else {
    keys.resolve(owner + ".scalar.value", CaseValue::of(exact.scalar));
  }
}

void derive_sides(KeyReader& keys, const CaseExact& exact, int dimensions) {
  for (int side = 0; side < 2 * dimensions; ++side) {
    const std::string key = "boundary." + side_name(side);
    keys.assume(key + ".type", CaseValue::of("wall"));
    const std::string type = keys.text(key + ".type");
    if (type == "wall" || type == "inflow") {
      derive(keys, key + ".velocity", list_of_formulas(exact.velocity));
    }
    if (type == "outflow") keys.assume(key + ".sponge", CaseValue::of(0));
    if (type != "periodic") derive_scalar_condition(keys, key, exact);
  }
}

}  // namespace

void read_exact(KeyReader& keys, Case& setup) {
  if (!keys.has("exact")) return;
  const CaseExact& exact = setup.exact.emplace(read_exact_fields(keys, setup.dimensions));
  for (const char* const key : {"flow.force", "scalar.source"}) refuse_derived(keys, key);
  if (keys.has("initial.from")) {
    keys.fail("initial.from", "does not apply with [exact], which gives the start: remove it");
  }
  derive(keys, "initial.velocity", list_of_formulas(exact.velocity));
  derive(keys, "initial.pressure", CaseValue::of(exact.pressure));
  if (!exact.scalar.empty()) derive(keys, "scalar.initial", CaseValue::of(exact.scalar));
  derive_sides(keys, exact, setup.dimensions);
  for (int body = 0; keys.has(fmt::format("body.{}", body)); ++body) {
    derive(keys, fmt::format("body.{}.velocity", body), list_of_formulas(exact.velocity));
    derive_scalar_condition(keys, fmt::format("body.{}", body), exact);
  }
  keys.assume("flow.disturbance", CaseValue::of(0));
}

void drop_derived_settings(Case& setup) {
  constexpr std::string_view derived[] = {
      "initial.velocity",       "initial.pressure",           "scalar.initial",
      "boundary.SIDE.velocity", "boundary.SIDE.scalar.value", "body.N.velocity",
      "body.N.scalar.value"};
  if (!setup.exact) return;
  std::erase_if(setup.settings, [&](const Setting& setting) {
    return std::count(std::begin(derived), std::end(derived), key_pattern(setting.key)) > 0;
  });
}

}  // namespace ghostcell
