// What a sweep varies: from the command line, or from a campaign file.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

/// One case key and its values, each as it would follow `--set KEY=`.
struct Variation {
  std::string key;
  std::vector<std::string> values;
  /// The key of an earlier variation, whose i-th value goes with the i-th of these. Else empty.
  std::string paired_with{};

  /// The values as numbers, if all of them are.
  std::optional<std::vector<double>> numbers() const;
};

/// Every combination of the variations, numbered with the last one running fastest.
struct Campaign {
  std::string base;                   ///< a case file or a built-in case
  std::vector<std::string> settings;  ///< KEY=VALUE, for all runs
  std::vector<Variation> variations;
  std::vector<std::string> pairs{};  ///< "KEY,KEY": not yet applied by pair_variations()

  std::size_t runs() const;
  /// The variation that this one is paired with, or else itself.
  std::size_t leader(std::size_t variation) const {
    return find(variations[variation].paired_with).value_or(variation);
  }
  /// Which of a variation's values a run takes.
  std::size_t choice(std::size_t run, std::size_t variation) const;
  const std::string& value(std::size_t run, std::size_t variation) const {
    return variations[variation].values[choice(run, variation)];
  }
  /// A run's own values, as KEY=VALUE.
  std::vector<std::string> varied_settings(std::size_t run) const;
  /// The runs, in groups within which only one variation changes.
  std::vector<std::vector<std::size_t>> lines_along(std::size_t variation) const;
  /// The values that the runs of such a group share: "reynolds = 40, scheme = hgc".
  std::string describe(std::size_t run, const std::vector<std::size_t>& left_out) const;
  std::optional<std::size_t> find(const std::string& key) const;
};

inline constexpr std::size_t most_campaign_runs = 100000;

/// KEY=A,B,C. An entry may be a range, lin:FIRST:LAST:COUNT or log:FIRST:LAST:COUNT.
Variation parse_variation(const std::string& text);

/// The campaign in a TOML file with a [vary] table. Anything else is taken to name the case.
Campaign read_campaign(const std::string& source);

/// Makes the varied keys of each pair change together. Throws BadInput.
void pair_variations(Campaign& campaign);

/// Throws BadInput if nothing is varied, a key or value comes twice, or there are too many runs.
void check_campaign(const Campaign& campaign);

/// The share of one job among several; `index` counts from 1.
struct CampaignPart {
  std::size_t index = 1;
  std::size_t count = 1;
};

/// "3/16"
CampaignPart parse_part(const std::string& text);

}  // namespace ghostcell
