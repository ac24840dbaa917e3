// The resolved settings of a case, as a file and against another case's.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "ghostcell/run/case.hpp"

namespace ghostcell {
namespace {

/// Keys that are newer than version 0.1.0, each with the value that does what that version did.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> values_before_their_keys{
    {{"grid.remainder", "\"end_cell\""}, {"method.wall_upwinding", "true"}, {"method.order", "2"}}};

constexpr std::array keys_with_new_defaults{"grid.remainder", "method.wall_flux"};

}  // namespace

std::optional<std::string> setting_of(const Case& setup, const std::string& key) {
  const auto found = std::ranges::find(setup.settings, key, &Setting::key);
  return found == setup.settings.end() ? std::nullopt : std::optional(found->value);
}

std::string resolved_toml(const Case& setup) {
  std::string text = "# Every setting as resolved. Running this file repeats the run.\n";
  std::string open_section;
  for (const auto& [key, value] : setup.settings) {
    const bool of_body = key.starts_with("body.");
    const std::size_t dot = key.find('.', of_body ? key.find('.') + 1 : 0);
    const std::string section = dot == std::string::npos ? "" : key.substr(0, dot);
    if (section != open_section) text += of_body ? "\n[[body]]\n" : "\n[" + section + "]\n";
    open_section = section;
    text += fmt::format("{} = {}\n", key.substr(dot + 1), value);
  }
  return text;
}

std::vector<SettingChange> changed_settings(const std::vector<Setting>& before,
                                            const std::vector<Setting>& after) {
  std::map<std::string, SettingChange> all;
  for (const auto& [key, value] : values_before_their_keys)
    all[std::string(key)].before = all[std::string(key)].after = value;
  for (const auto& [key, value] : before) all[key].before = value;
  for (const auto& [key, value] : after) all[key].after = value;
  std::vector<SettingChange> changes;
  for (const auto& [key, both] : all) {
    // Cases stored by version 0.1.0 spell out this default, and no step of the flow depends on it.
    if (key == "flow.disturbance" && both.before == "0" && both.after.empty()) continue;
    // A run that was stored without the key took no shortcuts, and serves whoever allows them.
    if (key == "time.accelerate" && both.before.empty()) continue;
    if (both.before != both.after) changes.push_back({key, both.before, both.after});
  }
  return changes;
}

std::vector<std::string> settings_as_begun(const Case& setup, const std::vector<Setting>& stored) {
  std::vector<std::string> kept;
  for (const SettingChange& change : changed_settings(stored, setup.settings)) {
    if (std::ranges::count(keys_with_new_defaults, change.key) > 0 &&
        std::ranges::count(setup.defaulted, change.key) > 0 && !change.before.empty())
      kept.push_back(change.key + "=" + change.before);
  }
  return kept;
}

}  // namespace ghostcell
