#include "studies/case/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/recon/basics.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

constexpr CaseKey case_key_table[] = {
    {"format", "1", CaseKey::positive},
    {"title", "\"\""},
    {"flow.reynolds", "", CaseKey::positive},
    {"flow.viscosity", "", CaseKey::positive},
    {"flow.disturbance"},
    {"flow.force"},
    {"flow.pressure_gradient"},
    {"reference.length", "1", CaseKey::positive},
    {"reference.velocity", "1", CaseKey::positive},
    {"reference.area", "", CaseKey::positive},
    {"reference.scalar", "", CaseKey::positive},
    {"expected.cd"},
    {"expected.cl"},
    {"expected.cm"},
    {"expected.strouhal"},
    {"expected.cd_max"},
    {"expected.cl_max"},
    {"expected.cl_rms"},
    {"expected.nusselt"},
    {"expected.pressure_difference"},
    {"expected.source"},
    {"domain.AXIS"},
    {"grid.spacing", "", CaseKey::positive},
    {"grid.stretch", "1.03"},
    {"grid.refine", "", CaseKey::positive},
    {"grid.remainder", "\"spread\""},
    {"grid.uniform.AXIS"},
    {"grid.anchor.AXIS"},
    {"grid.cluster.AXIS"},
    {"grid.nodes.AXIS"},
    {"boundary.SIDE.type"},
    {"boundary.SIDE.velocity"},
    {"boundary.SIDE.sponge", "", CaseKey::not_negative},
    {"boundary.SIDE.scalar.value"},
    {"boundary.SIDE.scalar.flux"},
    {"body.N.name"},
    {"body.N.shape"},
    {"body.N.center"},
    {"body.N.diameter", "1", CaseKey::positive},
    {"body.N.size", "", CaseKey::positive},
    {"body.N.code"},
    {"body.N.chord", "1", CaseKey::positive},
    {"body.N.inside"},
    {"body.N.bounds.AXIS"},
    {"body.N.path"},
    {"body.N.checksum"},
    {"body.N.element", "", CaseKey::positive},
    {"body.N.scale", "1", CaseKey::positive},
    {"body.N.angle", "0"},
    {"body.N.position"},
    {"body.N.fluid", "\"outside\""},
    {"body.N.velocity"},
    {"body.N.scalar.value"},
    {"body.N.scalar.flux"},
    {"body.N.pivot"},
    {"body.N.motion.displacement"},
    {"body.N.motion.rotation", "0"},
    {"body.N.motion.table"},
    {"body.N.motion.checksum"},
    {"body.N.motion.axis"},
    {"body.N.motion.free", "[]"},
    {"body.N.motion.mass", "", CaseKey::not_negative},
    {"body.N.motion.density", "", CaseKey::not_negative},
    {"body.N.motion.inertia", "", CaseKey::not_negative},
    {"body.N.motion.stiffness", "0", CaseKey::not_negative},
    {"body.N.motion.damping", "0", CaseKey::not_negative},
    {"body.N.motion.gravity"},
    {"frame.follow"},
    {"frame.axes"},
    {"scalar.prandtl", "0.7", CaseKey::positive},
    {"scalar.diffusivity", "", CaseKey::positive},
    {"scalar.gravity"},
    {"scalar.background_gradient"},
    {"scalar.source"},
    {"scalar.initial"},
    {"les.model", "\"none\""},
    {"les.constant", "0.17", CaseKey::positive},
    {"les.prandtl", "0.6", CaseKey::positive},
    {"initial.velocity"},
    {"initial.pressure"},
    {"initial.from"},
    {"exact.velocity"},
    {"exact.pressure", "0"},
    {"exact.scalar"},
    {"method.scheme", "\"hgc\""},
    {"method.order", "2", CaseKey::positive},
    {"method.alpha_limit", "0.5"},
    {"method.layers", "1", CaseKey::positive},
    {"method.wall_flux", "\"conservative\""},
    {"method.wall_upwinding", "true"},
    {"method.ghost_fill", "\"levels\""},
    {"pressure.solver", "\"auto\""},
    {"pressure.tolerance", "1e-9", CaseKey::positive},
    {"pressure.iterations", "300", CaseKey::positive},
    {"parallel.ranks", "", CaseKey::positive},
    {"time.end", "", CaseKey::positive},
    {"time.courant", "1.7", CaseKey::positive},
    {"time.step", "", CaseKey::positive},
    {"time.steps", "", CaseKey::positive},
    {"time.stop", "\"steady\""},
    {"time.steady_tolerance", "1e-4", CaseKey::positive},
    {"time.settled_tolerance", "1e-3", CaseKey::positive},
    {"time.accelerate", ""},
    {"output.probes", "[]"},
    {"output.profiles"},
    {"output.average_from", "", CaseKey::not_negative},
    {"output.fields", "true"},
    {"output.vorticity"},
    {"output.fields_every", "0", CaseKey::not_negative},
    {"output.checkpoint_minutes", "10", CaseKey::not_negative},
    {"output.plots", "true"},
};

/// Other codes' words for our keys, which no spelling would find.
constexpr std::pair<std::string_view, std::string_view> key_synonyms[] = {
    {"re", "reynolds"},
    {"Re", "reynolds"},
    {"nu", "viscosity"},
    {"cfl", "courant"},
    {"CFL", "courant"},
    {"dt", "step"},
    {"dx", "spacing"},
    {"growth", "stretch"},
    {"radius", "diameter"},
    {"file", "path"},
    {"type", "shape"},
    {"aoa", "angle"},
    {"Pr", "prandtl"},
    {"bodies", "body"},
    {"position", "center"},
    {"mesh", "grid"},
    {"left", "x_min"},
    {"right", "x_max"},
    {"bottom", "y_min"},
    {"top", "y_max"},
    {"inlet", "x_min"},
    {"outlet", "x_max"},
    {"boundaries", "boundary"},
    {"formula", "inside"},
    {"q_criterion", "vorticity"},
    {"lines", "profiles"}};

std::vector<std::string> key_parts(std::string_view key) {
  std::vector<std::string> parts(1);
  for (const char letter : key) {
    if (letter == '.') {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::vector<std::string> spellings_of(const std::string& part) {
  if (part == "AXIS") return {"x", "y", "z"};
  if (part == "SIDE") return {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"};
  return {part == "N" ? "0" : part};
}

/// The words that may follow `prefix`, which is empty or ends in a dot.
std::vector<std::string> words_after(const std::string& prefix) {
  const std::string start = key_pattern(prefix);
  std::vector<std::string> words;
  for (const CaseKey& key : case_key_table) {
    if (!key.pattern.starts_with(start)) continue;
    for (const std::string& word : spellings_of(key_parts(key.pattern.substr(start.size()))[0])) {
      if (std::count(words.begin(), words.end(), word) == 0) words.push_back(word);
    }
  }
  return words;
}

std::string key_suggestion(const std::string& prefix, const std::string& word,
                           const std::string& rest) {
  const std::vector<std::string> words = words_after(prefix);
  const auto suggest = [&](std::string_view known) {
    return fmt::format(" Did you mean '{}{}{}'?", prefix, known, rest);
  };
  if (words.empty())
    return fmt::format(" '{}' takes a value.", prefix.substr(0, prefix.size() - 1));
  if (prefix == "body.") return fmt::format(" Did you mean 'body.0.{}{}'?", word, rest);
  for (const auto& [foreign, ours] : key_synonyms) {
    if (word == foreign && std::count(words.begin(), words.end(), ours) > 0) return suggest(ours);
  }
  if (const auto near = nearest_word(word, words)) return suggest(*near);
  for (const CaseKey& key : case_key_table) {
    if (key.pattern.ends_with(fmt::format(".{}{}", word, rest))) {
      return fmt::format(" Did you mean '{}'?", key.pattern);
    }
  }
  return fmt::format(" Use {} there.", one_of(words));
}

void refuse_unknown_key(const std::string& key, const CaseEntry& entry) {
  if (find_case_key(key) != nullptr) {
    if (entry.value.kind != CaseValue::Kind::table) return;
    if (key == "output.profiles")
      throw BadInput(entry.origin + ": output.profiles is a list: put its tables in [ ]");
    throw BadInput(fmt::format("{}: {} takes a value, not a table", entry.origin, key));
  }
  std::string prefix;
  for (const std::string& word : key_parts(key)) {
    const std::string longer = prefix + word + ".";
    const bool placeholder = word == "N" || word == "SIDE" || word == "AXIS";
    if (placeholder || (words_after(longer).empty() && find_case_key(prefix + word) == nullptr)) {
      throw BadInput(fmt::format("{}: unknown key '{}'.{}", entry.origin, key,
                                 key_suggestion(prefix, word, key.substr(longer.size() - 1))));
    }
    prefix = longer;
  }
  if (entry.value.kind == CaseValue::Kind::table) return;
  throw BadInput(fmt::format("{}: {} is a table, not a value: give its {}", entry.origin, key,
                             one_of(words_after(prefix))));
}

}  // namespace

std::span<const CaseKey> case_keys() { return case_key_table; }

std::string key_pattern(const std::string& key) {
  std::string pattern;
  for (std::string part : key_parts(key)) {
    const bool number = !part.empty() && part.size() < 7 && (part == "0" || part[0] != '0') &&
                        part.find_first_not_of("0123456789") == std::string::npos;
    if (pattern == "body." && number) part = "N";
    for (const char* const placeholder : {"AXIS", "SIDE"}) {
      const std::vector<std::string> words = spellings_of(placeholder);
      if (std::count(words.begin(), words.end(), part) > 0) part = placeholder;
    }
    pattern += part + ".";
  }
  pattern.pop_back();
  return pattern;
}

const CaseKey* find_case_key(const std::string& key) {
  const std::string pattern = key_pattern(key);
  for (const CaseKey& known : case_key_table) {
    if (known.pattern == pattern) return &known;
  }
  return nullptr;
}

void refuse_unknown_keys(const CaseEntries& entries) {
  for (const auto& [key, entry] : entries) refuse_unknown_key(key, entry);
}

}  // namespace ghostcell
