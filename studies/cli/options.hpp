// The command line of one command, and its --help.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

struct Option {
  std::string name;   ///< without the dashes
  std::string value;  ///< what follows it, as in the help: "DIR". Empty for a flag
  std::string help;
  bool repeats = false;
};

/// --set KEY=VALUE
Option set_option();
/// --threads N
Option threads_option();
/// --junit FILE
Option junit_option();

struct Usage {
  std::string command;
  /// "CASE" is exactly one, "[NAME]" is one or none, "DIR..." one or more, "[ITEM]..." any number.
  std::string operands;
  std::string description;
  std::vector<Option> options;
  std::string example;
};

struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& name) const { return options.contains(name); }
  std::vector<std::string> values(const std::string& name) const;
  std::string value(const std::string& name, const std::string& otherwise = "") const;
  /// Throws BadInput unless the option is absent, or a whole number of 1 or more.
  int count(const std::string& name, int otherwise) const;
  /// Throws BadInput unless the option is absent, or a positive number.
  std::optional<double> positive(const std::string& name) const;
};

/// Empty if the help was asked for, and has been printed. Throws BadInput.
std::optional<Arguments> parse_arguments(const Usage& usage, const std::vector<std::string>& words);

}  // namespace ghostcell
