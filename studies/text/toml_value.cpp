#include "studies/text/toml_value.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "ghostcell/recon/basics.hpp"
#include "studies/text/toml_screen.hpp"

namespace ghostcell {
namespace {

constexpr int deepest_case_nesting = 16;

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const unsigned char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    const bool control = letter < ' ' || letter == 127;
    quoted += control ? fmt::format("\\u{:04x}", letter) : std::string(1, letter);
  }
  return quoted + '"';
}

CaseValue from_toml(const toml::node& node, int depth) {
  if (depth > deepest_case_nesting) {
    throw toml::parse_error("lists and tables are nested too deeply", node.source());
  }
  CaseValue value;
  if (const auto* table = node.as_table()) {
    for (const auto& [name, item] : *table) {
      value.items.push_back(from_toml(item, depth + 1));
      value.items.back().name = name.str();
    }
  } else if (const auto* list = node.as_array()) {
    value.kind = CaseValue::Kind::list;
    for (const toml::node& item : *list) value.items.push_back(from_toml(item, depth + 1));
  } else if (const auto* text = node.as_string()) {
    value = CaseValue::of(text->get());
  } else if (const auto* flag = node.as_boolean()) {
    value = {CaseValue::Kind::boolean, flag->get() ? 1.0 : 0.0};
  } else if (const auto* whole = node.as_integer()) {
    value = CaseValue::of(static_cast<double>(whole->get()));
  } else if (const auto* number = node.as_floating_point()) {
    value = CaseValue::of(number->get());
  } else {
    throw toml::parse_error("no key takes a date or a time of day", node.source());
  }
  value.line = static_cast<int>(node.source().begin.line);
  return value;
}

std::string without_outer_blanks(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::string numbered_line(const std::string& text, std::size_t number) {
  std::size_t begin = 0;
  for (; number > 1 && begin < text.size(); --number) {
    begin = std::min(text.find('\n', begin), text.size() - 1) + 1;
  }
  constexpr std::size_t longest_shown = 200;
  return without_outer_blanks(
      text.substr(begin, std::min(text.find('\n', begin) - begin, longest_shown)));
}

/// The cure for the usual slips in a line that is not TOML.
std::string syntax_hint(const std::string& line) {
  const auto holds = [&](const char* part) { return line.find(part) != std::string::npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’")) return " Use straight quotes.";
  if (holds("−") || holds("–")) return " Use a plain minus sign.";
  if (holds("\u00a0")) return " Replace the no-break space by a plain one.";
  if (holds("\\")) return " Put a path with backslashes in single quotes.";
  if (holds(";") || (holds(",") && !holds("[") && !holds("{"))) {
    return " Write numbers with a decimal point, and lists as [1.5, 2].";
  }
  if (!holds("=")) return "";
  return " Words and formulas need quotes, and a decimal point needs a digit on each side.";
}

/// The parts between the outer brackets, split at the commas that lie in no other bracket.
std::vector<std::string> bracketed_parts(const std::string& text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char letter : text.substr(1, text.size() - 2)) {
    if (letter == '(' || letter == '[' || letter == '{') ++depth;
    if (letter == ')' || letter == ']' || letter == '}') --depth;
    if (letter == ',' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::optional<CaseValue> spelt_number(const std::string& text) {
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (stop != end || error != std::errc()) return std::nullopt;
  return CaseValue{CaseValue::Kind::number, number, text};
}

CaseValue loose_value(const std::string& padded, int depth) {
  const std::string text = without_outer_blanks(padded);
  if (const auto number = spelt_number(text)) return *number;
  try {
    const CaseValue table = parse_toml("value = " + text, "");
    if (table.items.size() == 1) return table.items[0];
  } catch (const BadInput&) {  // a word, or a list or table that holds one
  }
  const bool list = text.starts_with('[') && text.ends_with(']');
  const bool table = text.starts_with('{') && text.ends_with('}');
  if (!(list || table) || depth > deepest_case_nesting) return CaseValue::of(text);
  CaseValue value{list ? CaseValue::Kind::list : CaseValue::Kind::table};
  for (const std::string& part : bracketed_parts(text)) {
    const std::size_t equals = table ? part.find('=') : std::string::npos;
    value.items.push_back(loose_value(part.substr(equals + 1), depth + 1));
    if (table) value.items.back().name = without_outer_blanks(part.substr(0, equals));
  }
  return value;
}

}  // namespace

CaseValue CaseValue::of(double number) {
  return {Kind::number, number, fmt::format("{}", number == 0 ? 0.0 : number)};
}

CaseValue CaseValue::of(std::string text) { return {Kind::text, 0, std::move(text)}; }

CaseValue CaseValue::of(const std::vector<double>& numbers) {
  CaseValue list{Kind::list};
  for (const double item : numbers) list.items.push_back(of(item));
  return list;
}

std::string CaseValue::toml() const {
  if (kind == Kind::number) return of(number).text;
  if (kind == Kind::boolean) return number != 0 ? "true" : "false";
  if (kind == Kind::text) return toml_string(text);
  std::string inside;
  for (const CaseValue& item : items) {
    if (!inside.empty()) inside += ", ";
    inside += (kind == Kind::table ? item.name + " = " : "") + item.toml();
  }
  return kind == Kind::table ? "{" + inside + "}" : "[" + inside + "]";
}

CaseValue parse_toml(const std::string& text, const std::string& file_name) {
  try {
    if (const auto fault = screen_toml(text))
      throw toml::parse_error(fault->cause, toml::source_position{fault->line, 1});
    return from_toml(toml::parse(text), 0);
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string line = numbered_line(text, number);
    throw BadInput(fmt::format("{}:{}: cannot read `{}`. {}.{}", file_name, number, line,
                               error.description(), syntax_hint(line)));
  }
}

CaseValue parse_loose_value(const std::string& text) { return loose_value(text, 0); }

}  // namespace ghostcell
