// A verdict: a measurement held against its limit. `verify`, `converge` and `reproduce` give these.
#pragma once

#include <cstdint>
#include <string>

namespace ghostcell::verify {

struct Check {
  enum class Bound : std::uint8_t { at_most, at_least, none };

  std::string name;
  std::string compared{};  ///< what was measured, in words
  double measured = 0;
  Bound bound = Bound::none;  ///< with none it only informs, and neither passes nor fails
  double limit = 0;
  std::string found{};     ///< where a result stands beside someone else's: ours, as printed
  std::string expected{};  ///< theirs
  std::string source{};    ///< whose that is, or a second opinion

  /// A NaN never passes.
  bool passed() const {
    return judged() && (bound == Bound::at_most ? measured <= limit : measured >= limit);
  }
  bool failed() const { return judged() && !passed(); }
  bool judged() const { return bound != Bound::none; }
};

}  // namespace ghostcell::verify
