// A small random case, in a form that a symmetry can act on. Its reference scales are 1.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::invariants {

/// The same numbers with every standard library, which its distributions do not promise.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool chance(double share) { return between(0, 1) < share; }

 private:
  std::mt19937_64 engine_;
};

/// A formula in the capitals X, Y, Z and T, which on a body count from its centre. Empty for none.
using Pattern = std::string;
using Patterns = std::vector<Pattern>;

/// What a side or a body's wall imposes.
struct SketchWall {
  Patterns velocity;
  Pattern scalar;
  bool gives_flux = false;
};

struct SketchSide : SketchWall {
  std::string type;
};

/// No symmetry but a change of units acts on it.
struct SketchMotion {
  Patterns displacement{};
  Pattern rotation{};
  std::vector<std::string> free{};
  double density = 0;
  double stiffness = 0;  ///< of a translation
  Vec<3> gravity{};
};

struct SketchBody : SketchWall {
  std::string shape;
  Vec<3> centre;  ///< of an airfoil, its leading edge
  Vec<3> size;    ///< a diameter or chord comes first
  double angle = 0;
  bool extruded = true;  ///< along z, as is every body in 2D
  bool fluid_inside = false;
  std::optional<Vec<3>> pivot;
  std::optional<SketchMotion> motion;
};

struct SketchScalar {
  double prandtl = 1;
  Vec<3> gravity;
  Vec<3> background_gradient;
  Pattern source;
  Pattern initial;
};

enum class Regime : std::uint8_t { transient, periodic, steady };

struct Sketch {
  int dimensions = 2;
  Regime regime = Regime::transient;
  Vec<3> extent;  ///< the domain starts at the origin
  Vec<3> spacing;
  double stretch = 1;
  std::optional<int> clustered_axis;
  std::vector<SketchSide> sides;
  std::vector<SketchBody> bodies;
  double reynolds = 1;
  std::optional<double> disturbance;
  Patterns force;
  Vec<3> pressure_gradient;
  Patterns initial_velocity;
  Pattern initial_pressure;
  std::optional<SketchScalar> scalar;
  std::vector<Vec<3>> probes;
  double end = 0;
  std::optional<double> step;
  std::optional<double> average_from;
  std::string scheme;
  int order = 2;
  std::string subgrid_model = "none";
  std::vector<std::string> choices;  ///< lines of TOML that no symmetry changes

  bool is_periodic(int axis) const { return sides[2 * axis].type == "periodic"; }
  bool has_side(const std::string& type) const;
};

Sketch draw_sketch(Dice& dice);

}  // namespace ghostcell::invariants
