#include "studies/invariants/moving_sketch.hpp"

#include <fmt/format.h>

#include <numbers>

namespace ghostcell::invariants {
namespace {

constexpr double room_per_body = 2.5;

double rounded_between(Dice& dice, double low, double high) {
  return std::round(1e4 * dice.between(low, high)) / 1e4;
}

double either_way(Dice& dice, double low, double high) {
  const double size = rounded_between(dice, low, high);
  return dice.chance(0.5) ? size : -size;
}

/// With sides of these types, and no body yet.
Sketch draw_box(Dice& dice, const std::vector<std::string>& side_types) {
  Sketch sketch;
  sketch.dimensions = dice.chance(0.2) ? 3 : 2;
  for (int a = 0; a < sketch.dimensions; ++a) {
    sketch.extent[a] = room_per_body;
    sketch.spacing[a] = rounded_between(dice, 0.9, 1) / (sketch.dimensions == 2 ? 12 : 8);
    sketch.sides.emplace_back().type = side_types[dice.below(static_cast<int>(side_types.size()))];
    sketch.sides.push_back(sketch.sides.back());
  }
  if (dice.chance(0.4)) sketch.stretch = rounded_between(dice, 1.05, 1.15);
  sketch.reynolds = rounded_between(dice, 3, sketch.dimensions == 2 ? 15 : 8);
  sketch.disturbance = 0;
  sketch.end = rounded_between(dice, 0.8, 1.2);
  sketch.scheme = dice.chance(0.35) ? "hgc_quadratic" : "hgc";
  if (dice.chance(0.25)) std::tie(sketch.order, sketch.scheme) = std::pair(4, "hgc_cubic");
  if (dice.chance(0.4)) sketch.scalar.emplace().prandtl = rounded_between(dice, 0.5, 1);
  return sketch;
}

SketchBody draw_smooth_body(Dice& dice, const Sketch& sketch, const Vec<3>& near) {
  SketchBody body;
  body.extruded = sketch.dimensions == 2;
  body.shape = dice.chance(0.5) ? "ellipse" : body.extruded ? "circle" : "sphere";
  body.size = {rounded_between(dice, 1, 1.2), rounded_between(dice, 0.7, 1), 1};
  if (body.shape == "ellipse") body.angle = rounded_between(dice, -90, 90);
  for (int a = 0; a < sketch.dimensions; ++a)
    body.centre[a] = near[a] + rounded_between(dice, -0.1, 0.1);
  if (sketch.scalar) body.scalar = "1";
  return body;
}

/// In a row along an axis, which grows to hold them.
void draw_row_of_bodies(Dice& dice, Sketch& sketch, int axis, int most) {
  const int count = 1 + dice.below(sketch.dimensions == 2 ? most : std::min(most, 2));
  Vec<3> place = sketch.extent / 2;
  for (int k = 0; k < count; ++k, place[axis] += room_per_body)
    sketch.bodies.push_back(draw_smooth_body(dice, sketch, place));
  sketch.extent[axis] *= count;
}

Patterns patterns_along(const Sketch& sketch, const Vec<3>& vector, const Pattern& factor) {
  Patterns patterns;
  for (int a = 0; a < sketch.dimensions; ++a)
    patterns.push_back(vector[a] == 0 ? "0" : fmt::format("{}*{}", vector[a], factor));
  return patterns;
}

Vec<3> draw_vector(Dice& dice, const Sketch& sketch, double low, double high) {
  Vec<3> vector;
  for (int a = 0; a < sketch.dimensions; ++a) vector[a] = either_way(dice, low, high);
  return vector;
}

std::vector<std::string> translations(const Sketch& sketch) {
  std::vector<std::string> names{"x", "y", "z"};
  names.resize(sketch.dimensions);
  return names;
}

double volume_of_smooth(const SketchBody& body) {
  const Vec<3> size = body.shape == "ellipse" ? body.size : body.size[0] * Vec<3>{1, 1, 1};
  return std::numbers::pi * size[0] * size[1] * (body.extruded ? 0.25 : size[2] / 6);
}

}  // namespace

TowedPair draw_towed_pair(Dice& dice, bool followed) {
  TowedPair pair{draw_box(dice, {"periodic", "slip", "wall"}), {}, {}};
  Sketch& fixed = pair.fixed;
  const int along = dice.below(fixed.dimensions);
  fixed.sides[2 * along].type = fixed.sides[2 * along + 1].type = "periodic";
  for (int a = 0; a < fixed.dimensions; ++a) {
    if (a == along || (fixed.is_periodic(a) && dice.chance(0.5)))
      pair.stream[a] = either_way(dice, 0.5, 0.8);
  }
  draw_row_of_bodies(dice, fixed, dice.below(fixed.dimensions), followed ? 1 : 2);
  if (fixed.scalar && dice.chance(0.5)) fixed.scalar->gravity = draw_vector(dice, fixed, 0, 0.5);
  // The two must have the same cells, so those along the way are all alike.
  for (int a = 0; a < fixed.dimensions; ++a) {
    if (!followed && pair.stream[a] != 0) fixed.stretch = 1;
  }
  fixed.step = 0.3 * fixed.spacing[0];
  if (followed && dice.chance(0.5)) pair.speeding_up = rounded_between(dice, -0.8, 0.4);

  fixed.initial_pressure = "0*X";  // or only the one with a force would start in balance with it

  pair.towed = fixed;
  for (SketchBody& body : pair.towed.bodies) {
    body.motion = {
        patterns_along(fixed, -pair.stream, fmt::format("(T + {}*T^2/2)", pair.speeding_up))};
  }
  if (followed) pair.towed.choices.emplace_back("frame.follow = 0");
  fixed.initial_velocity = patterns_along(fixed, pair.stream, "1");
  if (pair.speeding_up != 0)
    fixed.force = patterns_along(fixed, pair.speeding_up * pair.stream, "1");
  for (SketchSide& side : fixed.sides) {
    if (side.type == "wall")
      side.velocity =
          patterns_along(fixed, pair.stream, fmt::format("(1 + {}*T)", pair.speeding_up));
  }
  return pair;
}

Sketch draw_thrown_bodies(Dice& dice) {
  Sketch sketch = draw_box(dice, {"periodic"});
  draw_row_of_bodies(dice, sketch, dice.below(sketch.dimensions), 3);
  for (SketchBody& body : sketch.bodies) {
    SketchMotion& motion = body.motion.emplace();
    motion.displacement = patterns_along(sketch, draw_vector(dice, sketch, 0.2, 0.5), "T");
    motion.free = translations(sketch);
    if (dice.chance(0.6)) motion.free.emplace_back("rotation");
    if (dice.chance(0.5)) motion.rotation = fmt::format("{}*T", either_way(dice, 10, 50));
    motion.density = rounded_between(dice, 0.3, 4);
  }
  if (dice.chance(0.4))
    sketch.force = patterns_along(sketch, draw_vector(dice, sketch, 0, 0.3), "1");
  if (dice.chance(0.3)) sketch.choices.emplace_back("frame.follow = 0");
  return sketch;
}

Sketch draw_stirred_vessel(Dice& dice) {
  Sketch sketch = draw_box(dice, {"wall", "periodic"});
  constexpr double diameter = 2.8;
  for (int a = 0; a < sketch.dimensions; ++a) sketch.extent[a] = diameter + 0.5;
  sketch.reynolds = rounded_between(dice, 1, 3);
  sketch.end = 3;
  const Vec<3> middle = sketch.extent / 2 + draw_vector(dice, sketch, 0, 0.05);
  SketchBody stirrer = draw_smooth_body(dice, sketch, middle + draw_vector(dice, sketch, 0, 0.08));
  SketchBody vessel;
  vessel.extruded = stirrer.extruded;
  vessel.shape = vessel.extruded ? "circle" : "sphere";
  vessel.size[0] = diameter;
  vessel.fluid_inside = true;
  stirrer.pivot = vessel.centre = middle;
  const double rate = either_way(dice, 40, 80);
  stirrer.motion = {{}, fmt::format("{}*T", rate)};
  vessel.motion = {{}, fmt::format("{}*T", dice.chance(0.5) ? 0 : -rate / 2)};
  if (sketch.scalar) vessel.scalar = "0";
  sketch.bodies = {stirrer, vessel};
  return sketch;
}

Sketch draw_shaken_bodies(Dice& dice) {
  Sketch sketch = draw_box(dice, {"periodic", "slip", "wall"});
  sketch.extent *= 1.2;
  draw_row_of_bodies(dice, sketch, dice.below(sketch.dimensions), 2);
  sketch.end *= 2;
  for (SketchBody& body : sketch.bodies) {
    const Pattern swing = fmt::format("(1 - cos({}*T))", rounded_between(dice, 1, 2));
    body.motion = {patterns_along(sketch, draw_vector(dice, sketch, 0.1, 0.2), swing)};
    if (dice.chance(0.5))
      body.motion->rotation = fmt::format("{}*{}", either_way(dice, 5, 20), swing);
  }
  return sketch;
}

Sketch draw_floating_bodies(Dice& dice) {
  Sketch sketch = draw_box(dice, {"periodic", "slip", "wall"});
  const int up = dice.below(sketch.dimensions);
  sketch.sides[2 * up].type = sketch.sides[2 * up + 1].type = "wall";
  draw_row_of_bodies(dice, sketch, dice.below(sketch.dimensions), 3);
  const Vec<3> gravity = -Vec<3>::unit(up);
  const bool by_force = dice.chance(0.5);
  if (by_force) sketch.force = patterns_along(sketch, gravity, "1");
  const double thinning = sketch.scalar ? rounded_between(dice, 0.02, 0.1) : 0;
  if (sketch.scalar) sketch.scalar = {1, gravity, thinning * gravity, "", ""};
  for (SketchBody& body : sketch.bodies) {
    body.scalar = "";
    SketchMotion& motion = body.motion.emplace();
    motion.free = translations(sketch);
    motion.gravity = by_force ? Vec<3>{} : gravity;
    const double sag = dice.chance(0.5) ? rounded_between(dice, 0.05, 0.15) : 0;
    if (sag > 0) motion.stiffness = rounded_between(dice, 2, 8);
    motion.displacement = patterns_along(sketch, sag * gravity, "1");
    motion.density =
        1 - thinning * (body.centre[up] - sag) + motion.stiffness * sag / volume_of_smooth(body);
  }
  return sketch;
}

Symmetry draw_other_units(Dice& dice) {
  Symmetry units;
  if (dice.chance(0.5)) return units;
  for (double* unit : {&units.length, &units.speed, &units.scalar})
    *unit = std::pow(10, dice.between(-2, 2));
  return units;
}

}  // namespace ghostcell::invariants
