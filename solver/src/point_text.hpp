// Numbers and places in the solver's messages.
#pragma once

#include <cstdio>
#include <string>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

inline std::string short_text(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.6g", number);
  return text.data();
}

template <int Dim>
std::string point_text(const Vec<Dim>& point) {
  std::string text;
  for (int a = 0; a < Dim; ++a) text += (a == 0 ? "(" : ", ") + short_text(point[a]);
  return text + ")";
}

}  // namespace ghostcell
