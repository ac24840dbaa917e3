#include <fmt/format.h>

#include <algorithm>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

const std::vector<std::string> side_type_words = {"inflow", "outflow", "slip", "wall", "periodic"};

std::string side_key(int side) { return "boundary." + side_name(side); }

/// A sponge draws the flow back to the inflow's, which is only right behind a body in the open.
double default_sponge(const Case& setup, int side) {
  const bool faces_inflow = setup.sides[side ^ 1].type == SideType::inflow;
  if (!faces_inflow || setup.bodies.empty() || is_ducted(setup)) return 0;
  const double room = std::max(0.0, room_at_side(setup, side));
  const double length = std::min(room / 4, std::max(5 * setup.reference.length, room / 10));
  return std::stod(fmt::format("{:.1e}", length));
}

double read_sponge(KeyReader& keys, const Case& setup, int side) {
  const std::string key = side_key(side) + ".sponge";
  keys.assume(key, CaseValue::of(default_sponge(setup, side)));
  const double sponge = keys.number(key);
  const double gap = room_at_side(setup, side);
  const double room = gap > 0 ? gap : setup.axes[side / 2].length();
  if (sponge >= room) {
    keys.fail(key, fmt::format("= {} reaches a body or the far side: keep it well under {:.4g}",
                               sponge, room));
  }
  return sponge;
}

void read_side_velocity(KeyReader& keys, Case& setup, int number) {
  CaseSide& side = setup.sides[number];
  const std::string key = side_key(number) + ".velocity";
  if (side.type == SideType::inflow) {
    std::vector<double> inwards(setup.dimensions);
    inwards[number / 2] = (number % 2 == 0 ? 1 : -1) * setup.reference.velocity;
    keys.assume(key, CaseValue::of(inwards));
  }
  if (side.type == SideType::inflow || side.type == SideType::wall)
    side.velocity = keys.formulas(key, setup.dimensions);
}

/// The plain case of a net flux into a closed domain; checked_walls() finds all others.
void check_way_out(const KeyReader& keys, const Case& setup) {
  const auto sides_of = [&](SideType type) {
    return std::count_if(setup.sides.begin(), setup.sides.end(),
                         [&](const CaseSide& side) { return side.type == type; });
  };
  const std::optional<int> inflow = setup.stream.inflow;
  if (!inflow || sides_of(SideType::inflow) > 1 || sides_of(SideType::outflow) > 0) return;
  const auto moves = [](const Formulas& velocity) {
    return std::any_of(velocity.begin(), velocity.end(),
                       [](const auto& part) { return part != "0"; });
  };
  for (const CaseBody& body : setup.bodies) {
    if (moves(body.velocity)) return;
  }
  for (int side = 0; side < setup.sides.size(); ++side) {
    const CaseSide& other = setup.sides[side];
    if (other.type == SideType::wall && other.velocity[side / 2] != "0") return;
  }
  const Formula speed(setup.sides[*inflow].velocity[*inflow / 2], setup.dimensions);
  if (speed.uniform() && speed({}, 0) != 0) {
    keys.fail(
        side_key(*inflow) + ".type",
        "is an inflow, but the fluid has no way out: make a side an outflow, or this one a wall");
  }
}

void note_outward_inflow(KeyReader& keys, const Case& setup) {
  std::optional<int> outward;
  for (int side = 0; side < setup.sides.size(); ++side) {
    if (setup.sides[side].type != SideType::inflow) continue;
    const Formula speed(setup.sides[side].velocity[side / 2], setup.dimensions);
    if (!speed.uniform() || !speed.steady() || speed({}, 0) * (side % 2 == 0 ? 1 : -1) >= 0) return;
    outward = side;
  }
  if (outward) keys.note(side_key(*outward) + ".velocity points out of the domain: check its sign");
}

}  // namespace

std::string side_name(int side) {
  return "xyz"[side / 2] + std::string(side % 2 == 0 ? "_min" : "_max");
}

double room_at_side(const Case& setup, int side) {
  const int a = side / 2;
  double room = setup.axes[a].length();
  for (const CaseBody& body : setup.bodies) {
    const double gap = side % 2 == 0 ? body.swept.low[a] - setup.axes[a].low()
                                     : setup.axes[a].high() - body.swept.high[a];
    if (!body.fluid_inside) room = std::min(room, gap);
  }
  return room;
}

bool is_ducted(const Case& setup) {
  return std::any_of(setup.sides.begin(), setup.sides.end(),
                     [](const CaseSide& side) { return side.type == SideType::wall; }) ||
         std::any_of(setup.bodies.begin(), setup.bodies.end(),
                     [](const CaseBody& body) { return body.fluid_inside; });
}

void read_side_types_and_velocities(KeyReader& keys, Case& setup) {
  setup.sides.resize(2 * setup.dimensions);
  for (int side = 0; side < setup.sides.size(); ++side) {
    const std::string key = side_key(side) + ".type";
    keys.assume(key, CaseValue::of(side_type_words[std::min(side, 2)]));
    setup.sides[side].type = static_cast<SideType>(keys.choice(key, side_type_words));
    read_side_velocity(keys, setup, side);
  }
  for (int side = 0; side < setup.sides.size(); ++side) {
    if (setup.sides[side].type == SideType::periodic &&
        setup.sides[side ^ 1].type != SideType::periodic) {
      keys.fail(
          side_key(side) + ".type",
          fmt::format("is periodic, so its partner {} must be periodic too", side_key(side ^ 1)));
    }
  }
}

void read_side_values(KeyReader& keys, Case& setup) {
  for (int number = 0; number < setup.sides.size(); ++number) {
    CaseSide& side = setup.sides[number];
    const std::string key = side_key(number);
    const bool inflow = side.type == SideType::inflow;
    if (side.type == SideType::outflow) side.sponge = read_sponge(keys, setup, number);
    if (side.type != SideType::periodic) {
      side.scalar = read_scalar_condition(keys, setup, key,
                                          inflow ? Condition::dirichlet : Condition::neumann);
    }
    keys.refuse_unread(
        key, fmt::format("to type = \"{}\"", side_type_words[static_cast<int>(side.type)]));
  }
  keys.refuse_unread("boundary", "in 2D: add domain.z");
  check_way_out(keys, setup);
  note_outward_inflow(keys, setup);
}

}  // namespace ghostcell
