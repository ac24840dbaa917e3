// NACA four-digit sections: the thickness is laid off at right angles to the camber line.
#include "recon/src/shapes/frame.hpp"

namespace ghostcell {
namespace shapes {
namespace {

struct NacaSection {
  double camber = 0;
  double crest = 0;  ///< where the camber is greatest
  double thickness = 0;

  /// `side` is 1 for the upper surface and -1 for the lower.
  Vec<2> point(double x, int side) const {
    const double half =
        5 * thickness *
        (0.2969 * std::sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1015 * x))));
    const double run = x < crest ? crest : 1 - crest;
    const double along = (x - crest) / run;
    const Vec<2> across = normalised(Vec<2>{2 * camber * along / run, 1});
    return Vec<2>{x, camber * (1 - along * along)} + side * half * across;
  }
};

NacaSection parse_naca_code(std::string_view code) {
  const std::string quoted = "NACA code \"" + std::string(code) + "\"";
  if (code.size() != 4 || code.find_first_not_of("0123456789") != std::string_view::npos) {
    throw BadInput(quoted +
                   " must be four digits, such as \"2412\"; for other sections use a file");
  }
  const auto digit = [&](int place) { return code[place] - '0'; };
  const NacaSection section{digit(0) / 100.0, digit(1) / 10.0, (10 * digit(2) + digit(3)) / 100.0};
  if (section.thickness == 0)
    throw BadInput(quoted + " has no thickness: raise its last two digits");
  if (section.camber > 0 && section.crest == 0) {
    throw BadInput(quoted + " has camber, so its second digit must say where, from 1 to 9");
  }
  return section;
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
