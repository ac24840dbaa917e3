#include "studies/invariants/symmetry.hpp"

#include <algorithm>

namespace ghostcell::invariants {
namespace {

std::optional<Symmetry> draw_shift(Sketch& sketch, Dice& dice) {
  sketch.stretch = 1;
  // Where two bodies overlap neither wall is closed, and a mean pressure has no one level there.
  if (sketch.bodies.size() > 1) sketch.pressure_gradient = {};
  Symmetry symmetry;
  for (int a = 0; a < sketch.dimensions; ++a) {
    const auto cells = static_cast<int>(std::lround(sketch.extent[a] / sketch.spacing[a]));
    if (sketch.is_periodic(a)) symmetry.shift[a] = (1 + dice.below(cells - 1)) * sketch.spacing[a];
  }
  return norm(symmetry.shift) > 0 ? std::optional(symmetry) : std::nullopt;
}

std::ptrdiff_t extruded_bodies(const Sketch& sketch) {
  return std::count_if(sketch.bodies.begin(), sketch.bodies.end(),
                       [](const SketchBody& body) { return body.extruded; });
}

bool has_solid_body(const Sketch& sketch) {
  return extruded_bodies(sketch) < std::ssize(sketch.bodies);
}

/// An extruded body spins in the plane of x and y, and a solid in that of the stream's axis and the
/// next. Empty unless all spin in one plane.
std::optional<int> first_axis_of_spin(const Sketch& sketch) {
  if (!has_solid_body(sketch)) return 0;
  for (int side = 0; side < sketch.sides.size(); ++side) {
    if (sketch.sides[side].type == "inflow" && extruded_bodies(sketch) == 0) return side / 2;
  }
  return {};
}

std::optional<Symmetry> draw_mirror(Sketch& sketch, Dice& dice) {
  Symmetry symmetry;
  symmetry.sign[dice.below(sketch.dimensions)] = -1;
  const std::optional<int> first = first_axis_of_spin(sketch);
  sketch.disturbance = first ? sketch.disturbance.value_or(0.5) : 0;
  if (first) symmetry.disturbance = symmetry.sign[*first] * symmetry.sign[(*first + 1) % 3];
  return symmetry;
}

/// A quarter turn, or a third of one about the diagonal. A case file can extrude and tilt a body
/// about z alone.
std::optional<Symmetry> draw_turn(Sketch& sketch, Dice& dice) {
  // Beside a wall the test filter leaves axes out, and the order of its sweeps then matters.
  if (sketch.subgrid_model == "dynamic" && !sketch.bodies.empty())
    sketch.subgrid_model = "smagorinsky";
  const bool tied_to_z = sketch.dimensions == 2 || extruded_bodies(sketch) > 0 ||
                         std::any_of(sketch.bodies.begin(), sketch.bodies.end(),
                                     [](const SketchBody& body) { return body.angle != 0; });
  Symmetry symmetry;
  if (!tied_to_z && first_axis_of_spin(sketch) && dice.chance(0.5)) {
    std::rotate(symmetry.axis.begin(), symmetry.axis.begin() + 1 + dice.below(2),
                symmetry.axis.end());
    return symmetry;
  }
  if (has_solid_body(sketch)) sketch.disturbance = 0;
  const int about = tied_to_z ? 2 : dice.below(3);
  std::swap(symmetry.axis[(about + 1) % 3], symmetry.axis[(about + 2) % 3]);
  symmetry.sign[(about + 1 + dice.below(2)) % 3] = -1;
  return symmetry;
}

/// Lengths change by powers of ten, as the default sponge is rounded to two digits.
std::optional<Symmetry> draw_units(Sketch& sketch, Dice& dice) {
  Symmetry symmetry;
  symmetry.length = std::pow(10, dice.chance(0.6) ? -1 - dice.below(6) : 1 + dice.below(4));
  symmetry.speed = std::pow(10, dice.between(-5, 3));
  symmetry.scalar = std::pow(10, dice.between(-5, 3));
  for (int a = 0; a < sketch.dimensions; ++a) {
    symmetry.origin[a] = symmetry.length * dice.between(-20, 20);
  }
  return symmetry;
}

std::optional<Symmetry> draw_added_scalar(Sketch& sketch, Dice& dice) {
  if (!sketch.scalar) return {};
  sketch.scalar->gravity = {};
  Symmetry symmetry;
  symmetry.added_scalar = dice.between(-400, 400);
  return symmetry;
}

/// An outflow sets the pressure's level.
std::optional<Symmetry> draw_added_pressure(Sketch& sketch, Dice& dice) {
  if (sketch.has_side("outflow")) return {};
  sketch.initial_pressure = "1";
  Symmetry symmetry;
  symmetry.added_pressure = dice.between(-100, 100);
  return symmetry;
}

std::optional<Symmetry> draw_half_step(Sketch& sketch, Dice&) {
  if (sketch.regime != Regime::steady) return {};
  Symmetry symmetry;
  symmetry.step_share = 0.5;
  return symmetry;
}

constexpr SymmetryKind all_symmetry_kinds[] = {
    {"shift", "a shift by whole cells along the periodic axes", draw_shift},
    {"mirror", "a mirror, of the disturbance too", draw_mirror},
    {"turn", "a turn onto other axes", draw_turn},
    {"units", "other units and another origin", draw_units},
    {"added_scalar", "a constant added to a passive scalar", draw_added_scalar},
    {"added_pressure", "a constant added to the pressure", draw_added_pressure},
    {"half_step", "half the time step, in a steady flow", draw_half_step}};

}  // namespace

std::span<const SymmetryKind> symmetry_kinds() { return all_symmetry_kinds; }

double Symmetry::unit(Dimension dimension) const {
  return std::pow(length, dimension.length) * std::pow(speed, dimension.speed) *
         std::pow(scalar, dimension.scalar);
}

double Symmetry::spin_sign() const {
  return axis[2] != 2 ? 0 : sign[0] * sign[1] * (axis[0] == 0 ? 1 : -1);
}

int Symmetry::side(int old_side) const {
  return 2 * axis[old_side / 2] + (sign[old_side / 2] > 0 ? old_side % 2 : 1 - old_side % 2);
}

Vec<3> Symmetry::vector(const Vec<3>& old, Dimension dimension) const {
  Vec<3> image;
  for (int a = 0; a < 3; ++a) image[axis[a]] = sign[a] * unit(dimension) * old[a];
  return image;
}

Vec<3> Symmetry::point(Vec<3> old, const Sketch& sketch) const {
  for (int a = 0; a < 3; ++a) {
    if (shift[a] != 0) old[a] = std::fmod(old[a] + shift[a], sketch.extent[a]);
  }
  return origin + vector(old, of_length);
}

}  // namespace ghostcell::invariants
