// Numbers, lines and places, as the geometry readers read and report them.
#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::geometry {

/// Products of a few coordinates within this range neither overflow nor vanish.
inline constexpr double largest_coordinate = 1e30;
inline constexpr double smallest_extent = 1e-30;

/// A whole word as a coordinate: with a sign, a decimal point or comma, and an exponent in E or D.
std::optional<double> parse_coordinate(std::string_view word);

/// Removes the first line from `text` and returns it.
std::string_view take_line(std::string_view& text);

/// Removes the first run of other letters than `separators` from `text` and returns it.
std::string_view take_word(std::string_view& text, std::string_view separators = " \t");

/// Whether `word`, in any letter case, is `lower_case`.
bool is_word(std::string_view word, std::string_view lower_case);

/// The start of a line, fit for a message: trimmed, and without control letters.
std::string excerpt(std::string_view line);

/// "1 hole", "2 holes".
std::string counted(std::size_t count, std::string_view noun);

template <int Dim>
std::string place_text(const Vec<Dim>& point) {
  std::string text;
  for (const double x : point) text += fmt::format("{}{:.6g}", text.empty() ? "(" : ", ", x + 0.0);
  return text + ")";
}

}  // namespace ghostcell::geometry
