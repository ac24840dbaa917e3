// output.profiles: a list of tables, each a straight line.
#include <fmt/format.h>

#include <algorithm>

#include "studies/case/sections.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

constexpr const char* profiles_key = "output.profiles";
constexpr int most_profile_points = 100'000;

CaseProfile read_profile(const KeyReader& keys, const CaseValue& table, std::size_t number,
                         const Case& setup) {
  const auto fail = [&](const std::string& complaint) {
    keys.fail(profiles_key, fmt::format("has a fault in line {}: {}", number, complaint));
  };
  const std::vector<std::string> words{"name", "from", "to", "points"};
  CaseProfile profile{std::to_string(number)};
  int ends = 0;
  for (const CaseValue& item : table.items) {
    if (item.name == "from" || item.name == "to") {
      (item.name == "to" ? profile.to : profile.from) =
          keys.checked_vector(profiles_key, item, setup.dimensions);
      ends |= item.name == "to" ? 2 : 1;
    } else if (item.name == "points") {
      const double points = keys.checked_number(profiles_key, item);
      if (points < 2 || points > most_profile_points || points != std::floor(points))
        fail(fmt::format("points must be a whole number from 2 to {}", most_profile_points));
      profile.points = static_cast<int>(points);
    } else if (item.name == "name") {
      if (item.text.empty()) fail("name must be text in quotes");
      profile.name = item.text;
    } else {
      fail(fmt::format("it takes {}, not '{}'.{}", one_of(words), item.name,
                       did_you_mean(item.name, words)));
    }
  }
  if (ends != 3 || profile.from == profile.to) fail("give two different points, as from and to");
  for (const Vec<3>& end : {profile.from, profile.to}) {
    for (int a = 0; a < setup.dimensions; ++a) {
      const Axis& axis = setup.axes[a];
      if (std::abs(end[a] - std::clamp(end[a], axis.low(), axis.high())) > 1e-12 * axis.length())
        fail(point_text(end, setup.dimensions) + " lies outside the domain");
    }
  }
  return profile;
}

}  // namespace

void read_profiles(KeyReader& keys, Case& setup) {
  if (!keys.has(profiles_key)) return;
  const CaseValue& list = keys.take(profiles_key);
  const auto is_table = [](const CaseValue& item) { return item.kind == CaseValue::Kind::table; };
  if (list.kind != CaseValue::Kind::list || !std::ranges::all_of(list.items, is_table)) {
    keys.fail(profiles_key, "must be a list of lines, such as [{ from = [1, -2], to = [1, 2] }]");
  }
  std::vector<CaseProfile>& profiles = setup.output.profiles;
  for (const CaseValue& table : list.items) {
    CaseProfile profile = read_profile(keys, table, profiles.size(), setup);
    if (std::ranges::count(profiles, profile.name, &CaseProfile::name) > 0)
      keys.fail(profiles_key, fmt::format("has two lines named '{}': rename one", profile.name));
    profiles.push_back(std::move(profile));
  }
}

}  // namespace ghostcell
