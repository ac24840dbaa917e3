#include "studies/cli/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>

#include "ghostcell/recon/basics.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

void print_command_help(const Usage& usage) {
  fmt::print("Usage: ghostcell {} {} [OPTION]...\n\n{}\n\nOptions:\n", usage.command,
             usage.operands, usage.description);
  for (const Option& option : usage.options) {
    fmt::print("  --{:<22} {}\n", option.name + " " + option.value, option.help);
  }
  fmt::print("  --{:<22} {}\n\nExample:\n  {}\n", "help", "show this text", usage.example);
}

Arguments sort_words(const Usage& usage, const std::vector<std::string>& words) {
  namespace po = boost::program_options;
  po::options_description known;
  std::vector<std::string> spellings;
  for (const Option& option : usage.options) {
    known.add_options()(option.name.c_str(), new po::untyped_value(option.value.empty()));
    spellings.push_back("--" + option.name);
  }
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  Arguments arguments;
  try {
    const auto parsed = po::command_line_parser(words).options(known).style(style).run();
    for (const po::option& found : parsed.options) {
      auto& list =
          found.string_key.empty() ? arguments.operands : arguments.options[found.string_key];
      list.insert(list.end(), found.value.begin(), found.value.end());
    }
  } catch (const po::unknown_option& error) {
    throw BadInput(
        fmt::format("{}.{}", error.what(), did_you_mean(error.get_option_name(), spellings)));
  } catch (const po::error& error) {
    throw BadInput(fmt::format("{}.", error.what()));
  }
  return arguments;
}

void check_word_counts(const Usage& usage, const Arguments& arguments) {
  for (const Option& option : usage.options) {
    const std::vector<std::string> values = arguments.values(option.name);
    if (!option.repeats && values.size() > 1) {
      throw BadInput(fmt::format("--{} is given more than once.", option.name));
    }
    if (std::count(values.begin(), values.end(), "") > 0) {
      throw BadInput(fmt::format("--{} needs its {}.", option.name, option.value));
    }
  }
  const bool optional = usage.operands.empty() || usage.operands.starts_with('[');
  if (!optional && arguments.operands.empty()) throw BadInput(usage.operands + " is missing.");
  const std::size_t most = usage.operands.empty() ? 0 : 1;
  if (!usage.operands.ends_with("...") && arguments.operands.size() > most) {
    throw BadInput(fmt::format("'{}' is one argument too many: quote a value that holds spaces.",
                               arguments.operands[most]));
  }
}

}  // namespace

Option set_option() {
  return {"set", "KEY=VALUE", "change a key of the case, such as flow.reynolds=40", true};
}

Option threads_option() { return {"threads", "N", "the threads to use; by default one per core"}; }

Option junit_option() {
  return {"junit", "FILE", "write the checks as JUnit XML, for a CI server"};
}

std::vector<std::string> Arguments::values(const std::string& name) const {
  return has(name) ? options.at(name) : std::vector<std::string>{};
}

std::string Arguments::value(const std::string& name, const std::string& otherwise) const {
  return values(name).empty() ? otherwise : options.at(name).back();
}

int Arguments::count(const std::string& name, int otherwise) const {
  if (!has(name)) return otherwise;
  const std::string text = value(name);
  int number = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || number < 1) {
    throw BadInput(fmt::format("--{} needs a whole number of 1 or more, not '{}'", name, text));
  }
  return number;
}

std::optional<double> Arguments::positive(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::string text = value(name);
  double number = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr != end || !(number > 0 && number < 1e30)) {
    throw BadInput(fmt::format("--{} needs a positive number, not '{}'", name, text));
  }
  return number;
}

std::optional<Arguments> parse_arguments(const Usage& usage,
                                         const std::vector<std::string>& words) {
  const auto asks_for_help = [](const std::string& word) {
    return word == "--help" || word == "-h";
  };
  if (std::any_of(words.begin(), words.end(), asks_for_help)) {
    print_command_help(usage);
    return std::nullopt;
  }
  try {
    Arguments arguments = sort_words(usage, words);
    check_word_counts(usage, arguments);
    return arguments;
  } catch (const BadInput& error) {
    throw BadInput(fmt::format("{} See 'ghostcell {} --help'.", error.what(), usage.command));
  }
}

}  // namespace ghostcell
