#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "ghostcell/recon/basics.hpp"
#include "ghostcell/recon/geometry.hpp"
#include "studies/sweep/campaign.hpp"
#include "studies/text/spelling.hpp"
#include "studies/text/toml_screen.hpp"

namespace ghostcell {
namespace {

constexpr int campaign_format = 1;

struct CampaignEntry {
  std::string key;
  const toml::node* node = nullptr;
};

/// The entries under dotted keys. An inline table is a value, like a number.
void collect_entries(const toml::table& table, const std::string& prefix,
                     std::vector<CampaignEntry>& entries) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (node.is_table() && !node.as_table()->is_inline()) {
      collect_entries(*node.as_table(), key + ".", entries);
    } else {
      entries.push_back({key, &node});
    }
  }
}

/// A value as it would follow `--set KEY=`.
std::string setting_text(const toml::node& node, bool nested = false) {
  std::string text;
  const auto append = [&](const std::string& part) { text += (text.empty() ? "" : ", ") + part; };
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& element : *array) append(setting_text(element, true));
    return "[" + text + "]";
  }
  if (const toml::table* table = node.as_table()) {
    for (const auto& [name, value] : *table) {
      append(std::string(name.str()) + " = " + setting_text(value, true));
    }
    return "{" + text + "}";
  }
  if (node.is_floating_point()) return fmt::format("{}", node.value_or(0.0));
  text = node.value_or(std::string());
  const bool word = !text.empty() && text != "true" && text != "false" &&
                    text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos;
  if (word && !nested) return text;
  std::ostringstream stream;
  stream << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return stream.str();
}

class CampaignFile {
 public:
  CampaignFile(const toml::table& root, std::filesystem::path path)
      : root_(root), path_(std::move(path)) {}

  Campaign read() const {
    check_top_keys();
    Campaign campaign{base(), {}, {}};
    for (const auto& [key, node] : entries("set")) {
      campaign.settings.push_back(key + "=" + setting_text(*node));
    }
    for (const CampaignEntry& entry : entries("vary")) {
      campaign.variations.push_back(variation(entry));
    }
    if (const toml::node* pairs = root_.get("pair")) {
      const toml::array* list = pairs->as_array();
      if (list == nullptr || !list->is_homogeneous(toml::node_type::string)) {
        throw fault(*pairs, R"(write pair = ["KEY,KEY"], with the keys that change together)");
      }
      for (const toml::node& pair : *list) campaign.pairs.push_back(pair.value_or(std::string()));
    }
    return campaign;
  }

 private:
  BadInput fault(const toml::node& at, const std::string& message) const {
    return BadInput(
        fmt::format("{}, line {}: {}", path_.string(), at.source().begin.line, message));
  }

  void check_top_keys() const {
    const toml::node* format = root_.get("format");
    if (format != nullptr && !format->is_number()) {
      throw fault(*format, "format must be a number, without quotes: format = 1");
    }
    if (format != nullptr && format->value_or(0) != campaign_format) {
      throw fault(*format,
                  fmt::format("this ghostcell reads campaigns of format {} only; update it",
                              campaign_format));
    }
    const std::vector<std::string> known{"format", "case", "pair", "set", "vary"};
    for (const auto& [name, node] : root_) {
      const std::string key(name.str());
      if (std::find(known.begin(), known.end(), key) != known.end()) continue;
      throw fault(node, fmt::format("a campaign has no key '{}', only {}.{}", key, one_of(known),
                                    did_you_mean(key, known)));
    }
  }

  std::string base() const {
    const std::optional<std::string> name = root_["case"].value<std::string>();
    if (!name) throw fault(root_, "name the case to vary, as in case = \"cylinder\"");
    const std::filesystem::path beside = path_.parent_path() / *name;
    std::error_code unreachable;
    return std::filesystem::is_regular_file(beside, unreachable) || beside.extension() == ".toml"
               ? beside.string()
               : *name;
  }

  /// In the order of the file.
  std::vector<CampaignEntry> entries(const std::string& name) const {
    std::vector<CampaignEntry> found;
    const toml::node* node = root_.get(name);
    if (node == nullptr) return found;
    if (!node->is_table()) throw fault(*node, fmt::format("write [{}], and its keys below", name));
    collect_entries(*node->as_table(), "", found);
    std::sort(found.begin(), found.end(), [](const CampaignEntry& a, const CampaignEntry& b) {
      return a.node->source().begin < b.node->source().begin;
    });
    return found;
  }

  Variation variation(const CampaignEntry& entry) const {
    if (const toml::array* array = entry.node->as_array()) {
      Variation listed{entry.key, {}};
      for (const toml::node& element : *array) listed.values.push_back(setting_text(element));
      return listed;
    }
    if (!entry.node->is_string()) {
      throw fault(*entry.node, entry.key + " needs a list, [1, 2], or a range, \"lin:1:2:5\"");
    }
    try {
      return parse_variation(entry.key + "=" + entry.node->value_or(std::string()));
    } catch (const BadInput& error) {
      throw fault(*entry.node, error.what());
    }
  }

  const toml::table& root_;
  std::filesystem::path path_;
};

}  // namespace

Campaign read_campaign(const std::string& source) {
  std::error_code unreachable;
  if (!std::filesystem::is_regular_file(source, unreachable)) return {source, {}, {}};
  toml::table root;
  try {
    const std::string text = read_text(source);
    if (const auto fault = screen_toml(text))
      throw toml::parse_error(fault->cause, toml::source_position{fault->line, 1});
    root = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw BadInput(
        fmt::format("{}, line {}: {}", source, error.source().begin.line, error.description()));
  }
  if (!root.contains("vary") && !root.contains("case")) return {source, {}, {}};
  return CampaignFile(root, source).read();
}

}  // namespace ghostcell
