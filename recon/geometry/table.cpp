#include "recon/geometry/table.hpp"

#include <algorithm>

#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

constexpr std::string_view field_separators = " \t;|\"'()[]{}";
constexpr std::size_t longest_row = 2000;  // a longer line is prose

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Commas are decimal if something else already parts the line into numbers: "0,5;0,01".
bool has_decimal_commas(std::string_view line) {
  if (line.find('.') != std::string_view::npos && line.find(';') == std::string_view::npos) {
    return false;
  }
  int numbers = 0;
  for (std::string_view word; !(word = take_word(line, field_separators)).empty();) {
    if (word.ends_with(',') && word.size() > 1) return false;
    if (parse_coordinate(word)) ++numbers;
  }
  return numbers >= 2;
}

/// Fixed-width Fortran output leaves no space before a minus sign: "0.5000-0.0123".
std::string part_joined_numbers(std::string_view line) {
  std::string parted;
  bool in_fraction = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char letter = line[i];
    const bool is_sign =
        letter == '-' && i + 1 < line.size() && (is_digit(line[i + 1]) || line[i + 1] == '.');
    if (is_sign && in_fraction && is_digit(parted.back())) parted += ' ';
    const bool in_exponent = std::string_view("eEdD+-").find(letter) != std::string_view::npos;
    in_fraction = letter == '.' || (in_fraction && (is_digit(letter) || in_exponent));
    parted += letter;
  }
  return parted;
}

bool starts_like_number(std::string_view line) {
  const std::string_view word = take_word(line, std::string(field_separators) + ",");
  const std::size_t start = word.find_first_not_of("+-.");
  return (start < word.size() && is_digit(word[start])) || is_missing_number(word);
}

void find_missing_numbers(std::string_view line, TableRow& row) {
  for (std::string_view rest = line, word; !(word = take_word(rest, " \t;|\",")).empty();)
    row.marks += is_missing_number(word) ? 1 : 0;
  const std::size_t delimiter = line.find_first_of(";\t") != std::string_view::npos
                                    ? line.find_first_of(";\t")
                                    : line.find(',');
  if (delimiter == std::string_view::npos) return;
  for (std::size_t start = 0; start <= line.size();) {
    const std::string_view cell = line.substr(start, line.find(line[delimiter], start) - start);
    if (cell.find_first_not_of(" \"") == std::string_view::npos) row.empty_cell = true;
    start += cell.size() + 1;
  }
}

TableRow parse_row(std::string_view line) {
  TableRow row;
  row.text = line;
  if (line.size() > longest_row) return row;
  const std::string plain = part_joined_numbers(plain_typography(line));
  row.numeric_start = starts_like_number(plain);
  find_missing_numbers(plain, row);
  std::string_view rest = plain;
  rest = rest.substr(0, std::min(rest.find_first_of("#!%"), rest.find("//")));
  const std::string separators =
      std::string(field_separators) + (has_decimal_commas(rest) ? "" : ",");
  for (std::string_view word; !(word = take_word(rest, separators)).empty();) {
    if (word == ",") continue;

    if (const std::optional<double> number = parse_coordinate(word)) {
      row.numbers.push_back(*number);
      const bool opened = word.data() > plain.data() && word.data()[-1] == '(';
      if (opened && rest.starts_with(')')) row.bracketed = true;
    } else if (row.numbers.empty()) {
      ++row.labels;
    } else {
      row.placeholder = word.size() > 1 && word.find_first_not_of(".-") == std::string_view::npos;
      break;
    }
  }
  return row;
}

}  // namespace

std::string plain_typography(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, const char*>, 8> plain{{{"\u2212", "-"},
                                                                           {"\u2013", "-"},
                                                                           {"\u2011", "-"},
                                                                           {"\u00A0", " "},
                                                                           {"\u202F", " "},
                                                                           {"\u2009", " "},
                                                                           {"\u3000", " "},
                                                                           {"\u200B", ""}}};
  std::string text(line);
  for (const auto& [fancy, simple] : plain) {
    for (std::size_t at = 0; (at = text.find(fancy, at)) != std::string::npos;) {
      text.replace(at, fancy.size(), simple);
    }
  }
  return text;
}

bool is_missing_number(std::string_view word) {
  constexpr std::array marks{"nan",  "-nan",    "inf",     "-inf",  "n/a",   "na",    "null",
                             "#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?"};
  return std::ranges::any_of(marks, [&](const char* mark) { return is_word(word, mark); });
}

std::vector<TableRow> read_table(std::string_view text, const std::string& name) {
  std::vector<TableRow> rows;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    if (line.find_first_not_of(" \t\f,;\"") == std::string_view::npos) continue;
    if (rows.size() == most_outline_rows) {
      throw BadInput(
          fmt::format("{}: an outline file may have {} rows at most; thin out the points", name,
                      most_outline_rows));
    }
    rows.push_back(parse_row(line));
    rows.back().line = number;
  }
  return rows;
}

std::vector<std::string> column_names(std::string_view line) {
  const bool delimited = line.find_first_of(",;\t") != std::string_view::npos;
  std::vector<std::string> names;
  line = line.substr(0, longest_row);
  for (std::string_view field; !(field = take_word(line, delimited ? ",;\t" : " ")).empty();) {
    if (field.starts_with('(') || field.starts_with('[')) continue;
    const std::string_view word = take_word(field, " \"'#%([_");
    if (!word.empty()) names.emplace_back(word);
  }
  return names;
}

}  // namespace ghostcell::geometry
