// From nested TOML to dotted keys, and --set.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "ghostcell/recon/basics.hpp"
#include "studies/case/entries.hpp"
#include "studies/case/keys.hpp"

namespace ghostcell {
namespace {

std::string parent_key(const std::string& key) {
  const std::size_t dot = key.rfind('.');
  return dot == std::string::npos ? "" : key.substr(0, dot);
}

std::string last_part(const std::string& key) { return key.substr(key.rfind('.') + 1); }

/// `file_name` is empty for a value from --set.
void add_entries(CaseEntries& entries, const std::string& key, const CaseValue& value,
                 const std::string& file_name) {
  const std::string origin =
      file_name.empty() ? "--set" : fmt::format("{}:{}", file_name, value.line);
  if (key == "body" && value.kind != CaseValue::Kind::list) {
    throw BadInput(origin + ": begin each body with [[body]], in double brackets");
  }
  if (key == "body") {
    for (std::size_t i = 0; i < value.items.size(); ++i) {
      add_entries(entries, fmt::format("body.{}", i), value.items[i], file_name);
    }
  } else if (value.kind == CaseValue::Kind::table) {
    entries[key] = {{}, origin};
    for (const CaseValue& item : value.items) {
      add_entries(entries, key + "." + item.name, item, file_name);
    }
  } else {
    entries[key_pattern(key) == "boundary.SIDE" ? key + ".type" : key] = {value, origin};
  }
}

void erase_entries(CaseEntries& entries, const std::string& key) {
  std::erase_if(entries, [&](const auto& entry) {
    return entry.first == key || entry.first.starts_with(key + ".");
  });
}

/// The keys that give way when this one is set.
std::vector<std::string> rival_keys(const std::string& key) {
  const std::string pattern = key_pattern(key);
  const std::string last = last_part(key);
  if (key == "flow.reynolds") return {"flow.viscosity"};
  if (key == "flow.viscosity") return {"flow.reynolds"};
  if (key == "time.step") return {"time.courant"};
  if (key == "time.courant") return {"time.step"};
  if (key == "scalar.prandtl") return {"scalar.diffusivity"};
  if (key == "scalar.diffusivity") return {"scalar.prandtl"};
  if (key == "initial.from") return {"initial.velocity", "initial.pressure"};
  if (key == "grid.uniform") return {"grid.anchor"};
  if (pattern == "grid.uniform.AXIS") return {"grid.anchor." + last, "grid.cluster." + last};
  if (pattern == "grid.cluster.AXIS") return {"grid.anchor." + last, "grid.uniform." + last};
  if (pattern == "grid.nodes.AXIS") {
    return {"grid.anchor." + last, "grid.uniform." + last, "grid.cluster." + last};
  }
  if (pattern == "body.N.motion.mass") return {parent_key(key) + ".density"};
  if (pattern == "body.N.motion.density") return {parent_key(key) + ".mass"};
  if (pattern == "body.N.path" || pattern == "body.N.motion.table")
    return {parent_key(key) + ".checksum"};
  if (key.ends_with(".scalar.value")) return {parent_key(key) + ".flux"};
  if (key.ends_with(".scalar.flux")) return {parent_key(key) + ".value"};
  return {};
}

/// Other bytes would give a case.toml that cannot be read again. A path is as the system has it.
void require_utf8(const std::string& key, const std::string& assignment) {
  if (key.ends_with(".path") || key.ends_with(".table") || key == "initial.from") return;
  try {
    parse_toml("text = " + CaseValue::of(assignment).toml(), "");
  } catch (const BadInput&) {
    throw BadInput(
        fmt::format("--set {}: the text is not UTF-8; change the terminal's encoding", key));
  }
}

/// For a key such as body.0.center.1: that item of the list. Null if the key names no list.
CaseValue* list_item(CaseEntries& entries, const std::string& key) {
  const std::string last = last_part(key);
  std::size_t index = 0;
  const char* const end = last.data() + last.size();
  const auto [stop, error] = std::from_chars(last.data(), end, index);
  if (stop != end || error != std::errc()) return nullptr;
  const auto parent = entries.find(parent_key(key));
  CaseValue* const list =
      parent != entries.end() ? &parent->second.value : list_item(entries, parent_key(key));
  if (list == nullptr || list->kind != CaseValue::Kind::list) return nullptr;
  if (index >= list->items.size()) {
    throw BadInput(
        fmt::format("--set {}: the list has {} items, counted from 0", key, list->items.size()));
  }
  if (parent != entries.end()) parent->second.origin = "--set";
  return &list->items[index];
}

}  // namespace

CaseEntries read_entries(const std::string& toml, const std::string& file_name) {
  CaseEntries entries;
  for (const CaseValue& item : parse_toml(toml, file_name).items) {
    add_entries(entries, item.name, item, file_name);
  }
  return entries;
}

void apply_override(CaseEntries& entries, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  std::string key = assignment.substr(0, equals);
  std::erase(key, ' ');
  if (equals == std::string::npos || key.empty() || equals + 1 == assignment.size()) {
    throw BadInput(
        fmt::format("--set needs KEY=VALUE, as in flow.reynolds=40, not '{}'", assignment));
  }
  if (std::count(key.begin(), key.end(), '.') > 16)
    throw BadInput(fmt::format("--set {:.40}...: the key is nested too deeply", key));
  require_utf8(key, assignment);
  const CaseValue value = parse_loose_value(assignment.substr(equals + 1));
  if (CaseValue* const item = list_item(entries, key)) {
    *item = value;
    return;
  }
  erase_entries(entries, key);
  for (const std::string& rival : rival_keys(key)) erase_entries(entries, rival);
  if (key.ends_with(".shape") || key.ends_with(".type") || key == "les.model") {
    for (auto& [other, entry] : entries) {
      if (other.starts_with(parent_key(key) + ".") && entry.origin != "--set") {
        entry.dispensable = true;
      }
    }
  }
  add_entries(entries, key, value, "");
}

}  // namespace ghostcell
