// What kind of quantity each key of summary.json holds.
#pragma once

#include "studies/invariants/symmetry.hpp"

namespace ghostcell::invariants {

enum class Kind : std::uint8_t {
  plain,           ///< a word, or a number that only its units change
  scalar_level,    ///< takes a constant added to the scalar
  pressure_level,  ///< moves with the reference pressure
  volume_flux,     ///< per unit depth in 2D
  component,       ///< of a vector
  magnitude,       ///< along an axis, whichever way that points
  maximum,         ///< of a component; a reversed axis would give the minimum
  moment,          ///< about z
  stepping,        ///< the same only if the two runs take the same steps
  ignored,         ///< no result of the flow
};

struct Rule {
  /// The path to the key, with * for an item of a list. It ends in a dot, or is empty.
  std::string_view owner;
  /// The key, or one for each axis; empty where the summary has none. "*" is any.
  std::array<std::string_view, 3> names;
  Kind kind = Kind::plain;
  Dimension dimension{};

  bool has_axes() const {
    return kind == Kind::component || kind == Kind::magnitude || kind == Kind::maximum;
  }
};

struct RuledKey {
  const Rule* rule = nullptr;
  std::string key;
  int axis = 0;

  /// The key of the same quantity along another axis; empty if there is none.
  std::string with_axis(int other) const;
};

/// For a key such as "bodies.0.cd" or "sides.x_min.flux".
std::optional<RuledKey> find_rule(const std::string& key);

}  // namespace ghostcell::invariants
