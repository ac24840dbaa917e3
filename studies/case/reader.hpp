// Typed access to a case's keys. What is read becomes the resolved case; what is not is refused.
#pragma once

#include <filesystem>

#include "ghostcell/run/case.hpp"
#include "studies/case/entries.hpp"

namespace ghostcell {

/// Each getter falls back on the table of keys, and throws BadInput that names the key and line.
class KeyReader {
 public:
  KeyReader(CaseEntries entries, std::string file_name, std::filesystem::path folder);

  /// Whether the key, or any key under it, has a value.
  bool has(const std::string& key) const;
  bool is_default(const std::string& key) const { return entries_.at(key).origin.empty(); }
  /// 0 unless the key holds a list.
  std::size_t list_length(const std::string& key) const;
  /// A default that depends on other keys.
  void assume(const std::string& key, CaseValue value);
  /// What the resolved case is to hold in place of what was given.
  void resolve(const std::string& key, CaseValue value);
  /// Whether the second is given; refuses both together.
  bool gives_instead(const std::string& usual, const std::string& other) const;

  double number(const std::string& key);
  int whole_number(const std::string& key);
  bool flag(const std::string& key);
  std::string text(const std::string& key);
  /// The place of the key's word among `words`.
  int choice(const std::string& key, const std::vector<std::string>& words);
  /// The same for each word of a list, in which none may come twice.
  std::vector<int> choices(const std::string& key, const std::vector<std::string>& words);
  /// Absolute, and of something that exists.
  std::filesystem::path path(const std::string& key);
  std::vector<double> numbers(const std::string& key);
  /// A list of `count` numbers; zero if absent.
  Vec<3> vector(const std::string& key, int count);
  /// The same, or one number for all axes.
  Vec<3> per_axis(const std::string& key, int count);
  /// [low, high]
  std::array<double, 2> interval(const std::string& key);
  std::vector<Vec<3>> points(const std::string& key, int dimensions);
  std::string formula(const std::string& key, int dimensions);
  /// One for each axis. In 3D the last may be left out, and is then zero.
  Formulas formulas(const std::string& key, int dimensions);

  /// Throws "file:line: key complaint".
  [[noreturn]] void fail(const std::string& key, const std::string& complaint) const;
  /// Refuses the keys under `key` that were not read, as they do not apply `where`.
  void refuse_unread(const std::string& key, const std::string& where);
  void note(std::string sentence) { notes_.push_back(std::move(sentence)); }

  const std::vector<std::string>& notes() const { return notes_; }
  /// In the order of the table of keys, body by body and side by side.
  std::vector<Setting> settings() const;

  /// For a value of a layout of its own, and its parts.
  const CaseValue& take(const std::string& key);
  double checked_number(const std::string& key, const CaseValue& value) const;
  Vec<3> checked_vector(const std::string& key, const CaseValue& value, int count) const;

 private:
  std::string checked_formula(const std::string& key, const CaseValue& value, int dimensions) const;

  CaseEntries entries_;
  std::string file_name_;
  std::filesystem::path folder_;
  std::map<std::string, std::string> resolved_;
  std::vector<std::string> notes_;
};

}  // namespace ghostcell
