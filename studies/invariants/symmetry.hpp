// A change of a case's description that leaves its flow the same.
#pragma once

#include <span>
#include <string_view>

#include "studies/invariants/sketch.hpp"

namespace ghostcell::invariants {

/// The powers of length, speed and scalar in a quantity.
struct Dimension {
  int length = 0;
  int speed = 0;
  int scalar = 0;
};

inline constexpr Dimension of_length{1, 0, 0};
inline constexpr Dimension of_speed{0, 1, 0};
inline constexpr Dimension of_time{1, -1, 0};
inline constexpr Dimension of_pressure{0, 2, 0};
inline constexpr Dimension of_scalar{0, 0, 1};

/// By default it changes nothing.
struct Symmetry {
  Vec<3> shift;            ///< of all that lies in the domain, along periodic axes
  Index<3> axis{0, 1, 2};  ///< the axis that each becomes
  Vec<3> sign{1, 1, 1};    ///< -1 where it is also reversed
  Vec<3> origin;           ///< where the old one lies, in the new units and axes
  double length = 1;       ///< the old unit, in the new
  double speed = 1;        ///< likewise
  double scalar = 1;       ///< likewise
  double added_scalar = 0;
  double added_pressure = 0;
  double step_share = 1;
  double disturbance = 1;  ///< -1 where the start-up spin is reversed

  double unit(Dimension dimension) const;
  bool swaps_axes() const { return axis != Index<3>{0, 1, 2}; }
  /// What a spin about z is multiplied by; 0 if z becomes another axis.
  double spin_sign() const;
  int side(int old_side) const;
  Vec<3> vector(const Vec<3>& old, Dimension dimension) const;
  Vec<3> point(Vec<3> old, const Sketch& sketch) const;
};

struct SymmetryKind {
  std::string_view name;
  std::string_view change;  ///< completes "the results under ..."
  /// Empty if the sketch has no such symmetry. It may settle what the sketch left open.
  std::optional<Symmetry> (*draw)(Sketch& sketch, Dice& dice);
};

std::span<const SymmetryKind> symmetry_kinds();

/// The case file of a sketch's image.
std::string case_text(const Sketch& sketch, const Symmetry& symmetry);

}  // namespace ghostcell::invariants
