#include "studies/case/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "studies/case/formula.hpp"
#include "studies/case/keys.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

// Squares and cubes of numbers within these stay finite and distinct from zero.
constexpr double largest_case_number = 1e30;
constexpr double least_positive_case_number = 1e-30;

std::string as_written(const CaseValue& value) {
  constexpr std::size_t longest_shown = 80;
  const std::string text = value.toml();
  return text.size() <= longest_shown ? text : text.substr(0, longest_shown) + "...";
}

/// Sorts by section, then by body or side, then as the table does.
std::tuple<const CaseKey*, std::size_t, std::string, const CaseKey*> setting_order(
    const std::string& key) {
  const std::string section = key.substr(0, key.find('.'));
  const CaseKey* first = case_keys().data();
  while (!first->pattern.starts_with(section)) ++first;
  std::string owner;
  if (section == "body" || section == "boundary") {
    owner = key.substr(0, key.find('.', section.size() + 1));
    if (owner.ends_with("max")) owner.replace(owner.size() - 3, 3, "top");  // after "min"
  }
  return {first, owner.size(), owner, find_case_key(key)};
}

}  // namespace

KeyReader::KeyReader(CaseEntries entries, std::string file_name, std::filesystem::path folder)
    : entries_(std::move(entries)), file_name_(std::move(file_name)), folder_(std::move(folder)) {}

bool KeyReader::has(const std::string& key) const {
  const auto below = entries_.lower_bound(key + ".");
  return entries_.contains(key) || (below != entries_.end() && below->first.starts_with(key + "."));
}

std::size_t KeyReader::list_length(const std::string& key) const {
  return entries_.contains(key) ? entries_.at(key).value.items.size() : 0;
}

void KeyReader::assume(const std::string& key, CaseValue value) {
  entries_.try_emplace(key, CaseEntry{std::move(value)});
}

void KeyReader::resolve(const std::string& key, CaseValue value) {
  resolved_[key] = value.toml();
  entries_[key].value = std::move(value);
}

bool KeyReader::gives_instead(const std::string& usual, const std::string& other) const {
  if (has(usual) && has(other)) fail(other, "is given as well as " + usual + ": keep one of them");
  return has(other);
}

void KeyReader::fail(const std::string& key, const std::string& complaint) const {
  const auto entry = entries_.find(key);
  const bool placed = entry != entries_.end() && !entry->second.origin.empty();
  throw BadInput(
      fmt::format("{}: {} {}", placed ? entry->second.origin : file_name_, key, complaint));
}

const CaseValue& KeyReader::take(const std::string& key) {
  if (!entries_.contains(key)) {
    const std::string fallback(find_case_key(key)->fallback);
    if (fallback.empty()) fail(key, "is missing: add it ('ghostcell init' writes an example)");
    assume(key, parse_loose_value(fallback));
  }
  const CaseValue& value = entries_.at(key).value;
  resolved_[key] = value.toml();
  return value;
}

double KeyReader::checked_number(const std::string& key, const CaseValue& value) const {
  if (value.kind != CaseValue::Kind::number) {
    const bool comma = value.text.find(',') != std::string::npos;
    fail(key,
         "must be a number, not " + as_written(value) + (comma ? ": use a decimal point" : ""));
  }
  const double number = value.number;
  const CaseKey::Range range = find_case_key(key)->range;
  if (!std::isfinite(number)) fail(key, "must be finite, not " + value.text);
  if (range == CaseKey::positive && number <= 0) fail(key, "must be positive, not " + value.text);
  if (range == CaseKey::not_negative && number < 0) {
    fail(key, "must be zero or more, not " + value.text);
  }
  if (std::abs(number) > largest_case_number ||
      (range == CaseKey::positive && number < least_positive_case_number)) {
    fail(key, fmt::format("= {} is out of range: keep it between {} and {} in size", value.text,
                          least_positive_case_number, largest_case_number));
  }
  return number;
}

double KeyReader::number(const std::string& key) { return checked_number(key, take(key)); }

int KeyReader::whole_number(const std::string& key) {
  const double value = number(key);
  if (value != std::floor(value) || value > INT_MAX) {
    fail(key, fmt::format("must be a whole number up to {}, not {}", INT_MAX, value));
  }
  return static_cast<int>(value);
}

bool KeyReader::flag(const std::string& key) {
  const CaseValue& value = take(key);
  if (value.kind != CaseValue::Kind::boolean) {
    fail(key, "must be true or false, not " + as_written(value));
  }
  return value.number != 0;
}

std::string KeyReader::text(const std::string& key) {
  const CaseValue& value = take(key);
  if (value.kind != CaseValue::Kind::text && value.kind != CaseValue::Kind::number) {
    fail(key, "must be text in quotes, not " + as_written(value));
  }
  resolve(key, CaseValue::of(value.text));
  return value.text;
}

int KeyReader::choice(const std::string& key, const std::vector<std::string>& words) {
  if (!has(key) && find_case_key(key)->fallback.empty()) {
    fail(key, "is missing: give " + one_of(words));
  }
  const std::string word = text(key);
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) {
    fail(key,
         fmt::format("must be {}, not '{}'.{}", one_of(words), word, did_you_mean(word, words)));
  }
  return static_cast<int>(found - words.begin());
}

std::vector<int> KeyReader::choices(const std::string& key, const std::vector<std::string>& words) {
  const CaseValue& value = take(key);
  std::vector<int> places;
  bool valid = value.kind == CaseValue::Kind::list;
  for (const CaseValue& item : value.items) {
    const auto place = static_cast<int>(std::ranges::find(words, item.text) - words.begin());
    valid = valid && place < words.size() && std::ranges::count(places, place) == 0;
    places.push_back(place);
  }
  if (!valid) {
    fail(key, fmt::format("needs a list of {}, each once at most, not {}", one_of(words),
                          as_written(value)));
  }
  return places;
}

std::filesystem::path KeyReader::path(const std::string& key) {
  const std::string given = text(key);
  std::error_code error;
  std::filesystem::path found = std::filesystem::canonical(folder_ / given, error);
  if (error && entries_.at(key).origin == "--set") found = std::filesystem::canonical(given, error);
  if (error || given.empty()) {
    fail(key,
         fmt::format("= '{}' cannot be found: looked for {}", given, (folder_ / given).string()));
  }
  resolve(key, CaseValue::of(found.string()));
  return found;
}

std::vector<double> KeyReader::numbers(const std::string& key) {
  const CaseValue& value = take(key);
  if (value.kind != CaseValue::Kind::list) {
    fail(key, "must be a list of numbers in brackets, not " + as_written(value));
  }
  std::vector<double> list;
  for (const CaseValue& item : value.items) list.push_back(checked_number(key, item));
  return list;
}

Vec<3> KeyReader::checked_vector(const std::string& key, const CaseValue& value, int count) const {
  if (value.kind != CaseValue::Kind::list || value.items.size() != count) {
    fail(key, fmt::format("needs {} here, not {}", count == 2 ? "[x, y]" : "[x, y, z]",
                          as_written(value)));
  }
  Vec<3> components;
  for (int a = 0; a < count; ++a) components[a] = checked_number(key, value.items[a]);
  return components;
}

Vec<3> KeyReader::vector(const std::string& key, int count) {
  assume(key, CaseValue::of(std::vector<double>(count)));
  return checked_vector(key, take(key), count);
}

Vec<3> KeyReader::per_axis(const std::string& key, int count) {
  if (list_length(key) > 0) return vector(key, count);
  const double all = number(key);
  return {all, all, count == 3 ? all : 0};
}

std::array<double, 2> KeyReader::interval(const std::string& key) {
  const std::vector<double> ends = numbers(key);
  if (ends.size() != 2 || ends[0] >= ends[1]) {
    fail(key, "must be [low, high] with low < high, not " + as_written(take(key)));
  }
  return {ends[0], ends[1]};
}

std::vector<Vec<3>> KeyReader::points(const std::string& key, int dimensions) {
  const CaseValue& value = take(key);
  if (value.kind != CaseValue::Kind::list ||
      (!value.items.empty() && value.items[0].kind != CaseValue::Kind::list)) {
    fail(key, "must be a list of points, such as [[1.5, 0]], not " + as_written(value));
  }
  std::vector<Vec<3>> list;
  for (const CaseValue& item : value.items) list.push_back(checked_vector(key, item, dimensions));
  return list;
}

std::string KeyReader::checked_formula(const std::string& key, const CaseValue& value,
                                       int dimensions) const {
  if (value.kind != CaseValue::Kind::text) return CaseValue::of(checked_number(key, value)).text;
  try {
    Formula{value.text, dimensions};
  } catch (const BadInput& error) {
    fail(key, fmt::format("has a bad formula, {}: {}", as_written(value), error.what()));
  }
  return value.text;
}

std::string KeyReader::formula(const std::string& key, int dimensions) {
  return checked_formula(key, take(key), dimensions);
}

Formulas KeyReader::formulas(const std::string& key, int dimensions) {
  assume(key, CaseValue::of(std::vector<double>(dimensions)));
  const CaseValue& value = take(key);
  if (value.kind != CaseValue::Kind::list || value.items.size() < 2 ||
      value.items.size() > dimensions) {
    fail(key, fmt::format("needs a list of {} numbers or formulas, not {}", dimensions,
                          as_written(value)));
  }
  Formulas list;
  for (const CaseValue& item : value.items) list.push_back(checked_formula(key, item, dimensions));
  list.resize(dimensions, "0");
  return list;
}

void KeyReader::refuse_unread(const std::string& key, const std::string& where) {
  auto next = entries_.lower_bound(key);
  while (next != entries_.end() && next->first.starts_with(key) && next->first < key + "/") {
    const auto& [name, entry] = *next;
    const bool under = name == key || name.starts_with(key + ".");
    if (!under || resolved_.contains(name) || entry.value.kind == CaseValue::Kind::table) {
      ++next;
      continue;
    }
    if (!entry.dispensable) fail(name, "does not apply " + where);
    note(fmt::format("{} = {} is dropped: it does not apply {}", name, entry.value.toml(), where));
    next = entries_.erase(next);
  }
}

std::vector<Setting> KeyReader::settings() const {
  std::multimap<decltype(setting_order("")), Setting> ordered;
  for (const auto& [key, value] : resolved_)
    ordered.emplace(setting_order(key), Setting{key, value});
  std::vector<Setting> list;
  for (const auto& [order, setting] : ordered) list.push_back(setting);
  return list;
}

}  // namespace ghostcell
