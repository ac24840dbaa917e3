// A grid that follows a body: frame.follow.
#include <fmt/format.h>

#include <algorithm>

#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

int read_followed_body(KeyReader& keys, const Case& setup) {
  const std::string key = "frame.follow";
  const CaseValue given = keys.take(key);
  for (int body = 0; body < setup.bodies.size(); ++body) {
    const bool meant = given.kind == CaseValue::Kind::number
                           ? given.number == body
                           : given.text == setup.bodies[body].name;
    if (meant) return body;
  }
  keys.fail(key, fmt::format("= {} is no body: give a name, or a number below {}", given.toml(),
                             setup.bodies.size()));
}

PerAxis<bool, 3> axes_of_translation(const CaseBody& body) {
  PerAxis<bool, 3> axes{};
  for (int a = 0; a < 3 && body.motion; ++a)
    axes[a] = body.motion->free[a] || body.motion->varies[a];
  return axes;
}

bool lets_fluid_pass(const CaseSide& side) {
  return side.type != SideType::wall && side.type != SideType::slip;
}

/// A slip side that nobody asked for stands for the far field, which the inflow gives as well.
void open_far_field(KeyReader& keys, Case& setup, int side, const std::string& body) {
  const std::string key = "boundary." + side_name(side);
  const std::optional<int> inflow = setup.stream.inflow;
  if (!keys.is_default(key + ".type") || !inflow || *inflow / 2 == side / 2) {
    keys.fail(
        "frame.follow",
        fmt::format("would move the side {} with {}, but no fluid can pass it. Make it an inflow "
                    "with the far fluid's velocity, an outflow or periodic, or leave {} out of "
                    "frame.axes",
                    side_name(side), body, "xyz"[side / 2]));
  }
  keys.resolve(key + ".type", CaseValue::of(std::string("inflow")));
  keys.resolve(key + ".velocity", keys.take("boundary." + side_name(*inflow) + ".velocity"));
  setup.sides[side] = setup.sides[*inflow];
}

/// On the grid the followed body keeps its place, and all others move the opposite way.
void give_room_on_grid(Case& setup, const Frame<3>& frame) {
  const CaseBody followed = setup.bodies[frame.body];
  const auto sweep_back = [&](Bounds<3>& box, const Bounds<3>& of_followed) {
    for (int a = 0; a < std::min(setup.dimensions, finite_axes(followed)); ++a) {
      if (!frame.axes[a]) continue;
      box.low[a] -= of_followed.high[a] - followed.bounds.high[a];
      box.high[a] -= of_followed.low[a] - followed.bounds.low[a];
    }
  };
  for (CaseBody& body : setup.bodies) {
    if (body.key == followed.key) {
      find_room(body, frame.axes);
    } else {
      sweep_back(body.swept, followed.swept);
      sweep_back(body.room, followed.room);
    }
  }
}

}  // namespace

void read_frame(KeyReader& keys, Case& setup) {
  if (!keys.has("frame.follow")) return keys.refuse_unread("frame", "without frame.follow");
  Frame<3> frame{read_followed_body(keys, setup)};
  const CaseBody& body = setup.bodies[frame.body];
  const PerAxis<bool, 3> translates = frame.axes = axes_of_translation(body);
  if (translates == PerAxis<bool, 3>{}) {
    keys.fail("frame.follow",
              fmt::format("names {}, which does not translate: give it a motion along "
                          "an axis, or leave the frame out",
                          body.name));
  }
  if (keys.has("frame.axes")) {
    frame.axes = {};
    for (const int a : keys.choices("frame.axes", {"x", "y", "z"})) frame.axes[a] = translates[a];
    if (frame.axes == PerAxis<bool, 3>{})
      keys.fail("frame.axes", fmt::format("must name an axis along which {} moves", body.name));
  }
  for (int side = 0; side < setup.sides.size(); ++side) {
    if (frame.axes[side / 2] && !lets_fluid_pass(setup.sides[side]))
      open_far_field(keys, setup, side, body.name);
  }
  give_room_on_grid(setup, frame);
  setup.frame = frame;
}

std::optional<std::string> advice_on_frame(const Case& setup) {
  if (setup.frame || setup.bodies.empty() || setup.bodies.front().key != setup.bodies.back().key)
    return {};
  const CaseBody& body = setup.bodies.front();
  const PerAxis<bool, 3> axes = axes_of_translation(body);
  if (axes == PerAxis<bool, 3>{}) return {};
  for (int side = 0; side < setup.sides.size(); ++side) {
    const bool far_field =
        setup.stream.inflow && *setup.stream.inflow / 2 != side / 2 &&
        std::ranges::count(setup.defaulted, "boundary." + side_name(side) + ".type") > 0;
    if (axes[side / 2] && !lets_fluid_pass(setup.sides[side]) && !far_field) return {};
  }
  return fmt::format(
      "with frame.follow = 0 the grid would move with {}, for quieter forces and "
      "cheaper steps",
      body.name);
}

}  // namespace ghostcell
