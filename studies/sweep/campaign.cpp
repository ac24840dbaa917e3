#include "studies/sweep/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {
namespace {

std::string without_margins(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

std::optional<double> finite_number(const std::string& text) {
  double number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc{} || stop != end || !std::isfinite(number)) return std::nullopt;
  return number;
}

std::optional<std::size_t> count_up_to_limit(const std::string& text) {
  const std::optional<double> number = finite_number(text);
  if (!number || *number < 1 || *number > most_campaign_runs || *number != std::floor(*number)) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(*number);
}

/// Splits at the separators that lie outside brackets and quotes.
std::vector<std::string> split_entries(const std::string& text, char separator) {
  std::vector<std::string> entries(1);
  int depth = 0;
  char quote = 0;
  for (const char letter : text) {
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if (letter == '"' || (letter == '\'' && (depth > 0 || entries.back().empty()))) {
      quote = letter;
    } else if (letter == '[' || letter == '{' || letter == '(') {
      ++depth;
    } else if (letter == ']' || letter == '}' || letter == ')') {
      --depth;
    } else if (letter == separator && depth == 0) {
      entries.emplace_back();
      continue;
    }
    entries.back() += letter;
  }
  for (std::string& entry : entries) entry = without_margins(entry);
  return entries;
}

std::vector<std::string> range_values(const std::string& key, const std::string& range) {
  const auto refuse = [&](const std::string& cure) {
    return BadInput(fmt::format("cannot vary {} over '{}': {}", key, range, cure));
  };
  const std::vector<std::string> parts = split_entries(range, ':');
  if (parts.size() != 4 || finite_number(parts[0])) {
    throw refuse("write lin:FIRST:LAST:COUNT or log:FIRST:LAST:COUNT");
  }
  const std::optional<double> first = finite_number(parts[1]);
  const std::optional<double> last = finite_number(parts[2]);
  const std::optional<std::size_t> count = count_up_to_limit(parts[3]);
  const bool logarithmic = parts[0] == "log";
  if (!first || !last) throw refuse("FIRST and LAST must be numbers");
  if (!count || *count < 2) {
    throw refuse(fmt::format("COUNT must be a whole number from 2 to {}", most_campaign_runs));
  }
  if (logarithmic && (*first <= 0 || *last <= 0)) throw refuse("FIRST and LAST must be positive");
  std::vector<std::string> values;
  for (std::size_t i = 0; i < *count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(*count - 1);
    double value =
        logarithmic ? *first * std::pow(*last / *first, share) : std::lerp(*first, *last, share);
    if (!logarithmic && std::abs(value) < 1e-14 * std::abs(*last - *first)) value = 0;
    values.push_back(fmt::format("{:.10g}", value));
  }
  return values;
}

/// Paired keys may repeat a value, as long as no run comes twice.
void check_distinct_values(const Campaign& campaign, std::size_t leader) {
  const Variation& variation = campaign.variations[leader];
  if (variation.values.empty()) throw BadInput(variation.key + " has no values: give at least one");
  std::set<std::vector<std::string>> seen;
  for (std::size_t i = 0; i < variation.values.size(); ++i) {
    std::vector<std::string> together;
    for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
      if (campaign.leader(v) != leader) continue;
      const std::string& value = campaign.variations[v].values[i];
      const std::optional<double> number = finite_number(value);
      together.push_back(number ? fmt::format("{}", *number) : value);
    }
    if (!seen.insert(together).second) {
      throw BadInput(fmt::format("{} takes the value {} twice: give it once", variation.key,
                                 variation.values[i]));
    }
  }
}

/// The runs that the variations from `first` on make between them.
std::size_t runs_from(const Campaign& campaign, std::size_t first) {
  std::size_t count = 1;
  for (std::size_t v = first; v < campaign.variations.size(); ++v) {
    if (campaign.variations[v].paired_with.empty()) count *= campaign.variations[v].values.size();
  }
  return count;
}

}  // namespace

std::optional<std::vector<double>> Variation::numbers() const {
  std::vector<double> all;
  for (const std::string& text : values) {
    const std::optional<double> number = finite_number(text);
    if (!number) return std::nullopt;
    all.push_back(*number);
  }
  return all;
}

std::size_t Campaign::runs() const { return runs_from(*this, 0); }

std::size_t Campaign::choice(std::size_t run, std::size_t variation) const {
  return run / runs_from(*this, leader(variation) + 1) % variations[variation].values.size();
}

std::vector<std::string> Campaign::varied_settings(std::size_t run) const {
  std::vector<std::string> own;
  own.reserve(variations.size());
  for (std::size_t v = 0; v < variations.size(); ++v) {
    own.push_back(variations[v].key + "=" + value(run, v));
  }
  return own;
}

std::vector<std::vector<std::size_t>> Campaign::lines_along(std::size_t variation) const {
  const std::size_t stride = runs_from(*this, leader(variation) + 1);
  std::vector<std::vector<std::size_t>> lines;
  for (std::size_t run = 0; run < runs(); ++run) {
    if (choice(run, variation) != 0) continue;
    std::vector<std::size_t>& line = lines.emplace_back();
    for (std::size_t i = 0; i < variations[variation].values.size(); ++i) {
      line.push_back(run + i * stride);
    }
  }
  return lines;
}

std::string Campaign::describe(std::size_t run, const std::vector<std::size_t>& left_out) const {
  std::string text;
  for (std::size_t v = 0; v < variations.size(); ++v) {
    const auto goes_with = [&](std::size_t other) { return leader(other) == leader(v); };
    if (std::any_of(left_out.begin(), left_out.end(), goes_with)) continue;
    const std::string& key = variations[v].key;
    const bool in_array = key.find_first_of("0123456789") != std::string::npos;
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ",
                        in_array ? key : key.substr(key.find('.') + 1), value(run, v));
  }
  return text;
}

std::optional<std::size_t> Campaign::find(const std::string& key) const {
  for (std::size_t v = 0; v < variations.size(); ++v) {
    if (variations[v].key == key) return v;
  }
  return std::nullopt;
}

Variation parse_variation(const std::string& text) {
  const std::size_t equals = text.find('=');
  Variation variation{without_margins(text.substr(0, equals)), {}};
  if (equals == std::string::npos || variation.key.empty()) {
    throw BadInput(fmt::format("--vary {}: write KEY=A,B,C, as in flow.reynolds=20,40,100", text));
  }
  for (const std::string& entry : split_entries(text.substr(equals + 1), ',')) {
    if (entry.empty()) {
      throw BadInput(fmt::format("--vary {}: a value is empty; give it or drop its comma", text));
    }
    const std::size_t colon = entry.find(':');
    const std::string head = entry.substr(0, colon);
    if (colon != std::string::npos && (head == "lin" || head == "log" || finite_number(head))) {
      const auto range = range_values(variation.key, entry);
      variation.values.insert(variation.values.end(), range.begin(), range.end());
      if (variation.values.size() > most_campaign_runs) {
        throw BadInput(fmt::format("{} has more values than the limit of {} runs: vary less",
                                   variation.key, most_campaign_runs));
      }
    } else {
      variation.values.push_back(entry);
    }
  }
  return variation;
}

void pair_variations(Campaign& campaign) {
  std::set<std::size_t> paired;
  for (const std::string& pair : std::exchange(campaign.pairs, {})) {
    const auto refuse = [&](const std::string& cure) {
      return BadInput(fmt::format("cannot pair {}: {}", pair, cure));
    };
    std::set<std::size_t> members;
    for (const std::string& key : split_entries(pair, ',')) {
      const std::optional<std::size_t> varied = campaign.find(key);
      if (!varied) throw refuse(fmt::format("'{}' is not varied: give its values too", key));
      if (!paired.insert(*varied).second) throw refuse(key + " is named twice: use one list");
      members.insert(*varied);
    }
    if (members.size() < 2) throw refuse("name two varied keys or more, as in KEY,KEY");
    const Variation& leader = campaign.variations[members.extract(members.begin()).value()];
    for (const std::size_t member : members) {
      Variation& follower = campaign.variations[member];
      if (follower.values.size() != leader.values.size()) {
        throw refuse(fmt::format("{} has {} values and {} has {}: give both as many", leader.key,
                                 leader.values.size(), follower.key, follower.values.size()));
      }
      follower.paired_with = leader.key;
    }
  }
}

void check_campaign(const Campaign& campaign) {
  if (campaign.variations.empty()) {
    throw BadInput("nothing is varied: add --vary KEY=A,B,C, as in --vary flow.reynolds=20,40");
  }
  std::set<std::string> keys;
  double runs = 1;
  for (const Variation& variation : campaign.variations) {
    if (!keys.insert(variation.key).second) {
      throw BadInput(variation.key + " is varied twice: give all its values in one list");
    }
    if (!variation.paired_with.empty()) continue;
    check_distinct_values(campaign, &variation - campaign.variations.data());
    runs *= static_cast<double>(variation.values.size());
  }
  for (const std::string& setting : campaign.settings) {
    const std::string key = without_margins(setting.substr(0, setting.find('=')));
    if (keys.contains(key)) throw BadInput(key + " is both set and varied: drop one of the two");
  }
  if (runs > most_campaign_runs) {
    throw BadInput(fmt::format("the campaign has {:.0f} runs, above the limit of {}: vary less",
                               runs, most_campaign_runs));
  }
}

CampaignPart parse_part(const std::string& text) {
  const std::vector<std::string> parts = split_entries(text, '/');
  const std::optional<std::size_t> index = count_up_to_limit(parts.front());
  const std::optional<std::size_t> count = count_up_to_limit(parts.back());
  if (parts.size() != 2 || !index || !count || *index > *count) {
    throw BadInput(fmt::format("--part {}: write I/N with I from 1 to N, as in 3/16", text));
  }
  return {*index, *count};
}

}  // namespace ghostcell
