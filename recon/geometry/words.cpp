#include "recon/geometry/words.hpp"

#include <algorithm>
#include <charconv>

namespace ghostcell::geometry {
namespace {

std::optional<double> parse_plain_coordinate(std::string_view word) {
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc{} || end != word.data() + word.size()) return std::nullopt;
  if (!(std::abs(value) <= largest_coordinate)) return std::nullopt;
  return value;
}

}  // namespace

std::optional<double> parse_coordinate(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  if (const std::optional<double> value = parse_plain_coordinate(word)) return value;
  std::string plain(word);
  for (char& letter : plain) {
    if (letter == ',') letter = '.';
    if (letter == 'D' || letter == 'd') letter = 'e';
  }
  return parse_plain_coordinate(plain);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_word(std::string_view& text, std::string_view separators) {
  const auto separates = [&](char letter) {
    for (const char separator : separators) {
      if (letter == separator) return true;
    }
    return false;
  };
  const char* const end = text.data() + text.size();
  const char* first = text.data();
  while (first != end && separates(*first)) ++first;
  const char* last = first;
  while (last != end && !separates(*last)) ++last;
  text = {last, end};
  return {first, last};
}

bool is_word(std::string_view word, std::string_view lower_case) {
  return std::ranges::equal(word, lower_case, [](char letter, char lower) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == lower;
  });
}

std::string excerpt(std::string_view line) {
  constexpr std::size_t longest = 60;
  std::string text;
  for (const unsigned char byte : line) {
    const bool within_letter = (byte & 0xC0) == 0x80;
    if (text.size() >= longest && !within_letter) return text + "...";
    if (byte > ' ' && byte != 0x7F) {
      text += static_cast<char>(byte);
    } else if (!text.empty() && text.back() != ' ') {
      text += ' ';
    }
  }
  if (text.ends_with(' ')) text.pop_back();
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace ghostcell::geometry
