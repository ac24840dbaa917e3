// NACA four- and five-digit sections: the thickness is laid off at right angles to the camber line.
#include <functional>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell {
namespace shapes {
namespace {

struct Camber {
  double height = 0;
  double slope = 0;
};

using CamberLine = std::function<Camber(double x)>;

/// Two parabolas that meet at the crest.
CamberLine four_digit_line(double height, double crest) {
  return [=](double x) {
    const double run = x < crest ? crest : 1 - crest;
    const double along = (x - crest) / run;
    return Camber{height * (1 - along * along), -2 * height * along / run};
  };
}

/// The published constants for a design lift of 0.3. Two cubics meet at x = r, and the rear one is
/// straight unless the line is reflexed.
struct FiveDigitLine {
  std::string_view digits;  ///< the second and third
  double r = 0;
  double k1 = 0;
  double k2_over_k1 = 0;

  Camber operator()(double x) const {
    const double cubic = x < r ? 1 : k2_over_k1;
    const double linear = k2_over_k1 * std::pow(1 - r, 3) + std::pow(r, 3);
    return {k1 / 6 * (cubic * std::pow(x - r, 3) - linear * x + std::pow(r, 3)),
            k1 / 6 * (3 * cubic * std::pow(x - r, 2) - linear)};
  }
};

constexpr FiveDigitLine five_digit_lines[] = {
    {"10", 0.0580, 361.4},           {"20", 0.1260, 51.64},         {"30", 0.2025, 15.957},
    {"40", 0.2900, 6.643},           {"50", 0.3910, 3.230},         {"21", 0.1300, 51.99, 0.000764},
    {"31", 0.2170, 15.793, 0.00677}, {"41", 0.3180, 6.520, 0.0303}, {"51", 0.4410, 3.191, 0.1355}};

struct NacaSection {
  CamberLine camber;
  double thickness = 0;

  /// `side` is 1 for the upper surface and -1 for the lower.
  Vec<2> point(double x, int side) const {
    const double half =
        5 * thickness *
        (0.2969 * std::sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1015 * x))));
    const auto [height, slope] = camber(x);
    return Vec<2>{x, height} + side * half * normalised(Vec<2>{-slope, 1});
  }
};

NacaSection parse_naca_code(std::string_view code) {
  const std::string quoted = "NACA code \"" + std::string(code) + "\"";
  if ((code.size() != 4 && code.size() != 5) ||
      code.find_first_not_of("0123456789") != std::string_view::npos) {
    throw BadInput(quoted +
                   " must be four or five digits, such as \"2412\" or \"23012\"; for other "
                   "sections use a file");
  }
  const auto digit = [&](std::size_t place) { return code[place] - '0'; };
  const double thickness = (10 * digit(code.size() - 2) + digit(code.size() - 1)) / 100.0;
  if (thickness == 0) throw BadInput(quoted + " has no thickness: raise its last two digits");
  if (code.size() == 4) {
    if (digit(0) > 0 && digit(1) == 0) {
      throw BadInput(quoted + " has camber, so its second digit must say where, from 1 to 9");
    }
    return {four_digit_line(digit(0) / 100.0, digit(1) / 10.0), thickness};
  }
  for (FiveDigitLine line : five_digit_lines) {
    if (line.digits != code.substr(1, 2)) continue;
    line.k1 *= digit(0) / 2.0;
    return {line, thickness};
  }
  throw BadInput(
      quoted +
      " names no five-digit camber line: its second and third digits must be 10, 20, "
      "30, 40 or 50, or for a reflexed line 21, 31, 41 or 51. For the 6-series use a file");
}

}  // namespace
}  // namespace shapes

ShapePtr<2> make_naca(std::string_view code, const Placement<2>& placement) {
  const shapes::NacaSection section = shapes::parse_naca_code(code);
  constexpr int per_side = 256;
  std::vector<Vec<2>> points;
  for (int i = per_side; i >= -per_side; --i) {
    const double root = static_cast<double>(i) / per_side;  // even steps in sqrt(x) suit the nose
    points.push_back(section.point(root * root, i < 0 ? -1 : 1));
  }
  return make_outline(std::move(points), placement);
}

}  // namespace ghostcell
