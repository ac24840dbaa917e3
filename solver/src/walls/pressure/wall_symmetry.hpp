// Symmetries that the walls share with the box. Each splits the capacitance matrix into blocks,
// which takes that many times less memory, set-up and time.
#pragma once

#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {

/// The unknowns as equal copies of one part, but for the one that balances a sealed box.
struct WallSymmetry {
  enum class Kind : std::uint8_t {
    layers,   ///< of bodies extruded along z: one block for each mode of z
    mirrors,  ///< in none, one or both of y and z: one block for each choice of even and odd
  };
  Kind kind = Kind::mirrors;
  int copies = 1;
  /// Copy by copy. Bit m of a mirrored copy's number says whether mirror m was used.
  std::vector<int> unknowns;

  int part() const { return static_cast<int>(unknowns.size()) / copies; }
};

WallSymmetry wall_symmetry(const PressureEquations& equations);

}  // namespace ghostcell
