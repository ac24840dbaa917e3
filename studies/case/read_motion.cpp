// How a body moves, and the room that it needs for that.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

constexpr int path_samples = 2048;

std::string read_formula_of_time(KeyReader& keys, const std::string& key, const std::string& text,
                                 int dimensions) {
  if (!Formula(text, dimensions).uniform())
    keys.fail(key, fmt::format("may depend on t alone, as a body is rigid: check \"{}\"", text));
  return text;
}

/// One number for all that are free, or one for each in their order.
std::array<double, 4> read_per_freedom(KeyReader& keys, const std::string& key,
                                       const std::vector<int>& free) {
  const std::vector<double> given =
      keys.list_length(key) > 0 ? keys.numbers(key) : std::vector(free.size(), keys.number(key));
  if (given.size() != free.size())
    keys.fail(key,
              fmt::format("needs one number, or one for each of the {} in `free`", free.size()));
  std::array<double, 4> values{};
  for (std::size_t k = 0; k < free.size(); ++k) values[free[k]] = given[k];
  return values;
}

void read_freedom(KeyReader& keys, const std::string& key, int dimensions, CaseMotion& motion) {
  std::vector<int> free = keys.choices(key + ".free", {"x", "y", "z", "rotation"});
  for (const int freedom : free) motion.free[freedom] = true;
  if (motion.free[2] && dimensions == 2) keys.fail(key + ".free", "names z in 2D: add domain.z");
  if (free.empty()) return;
  const bool only_turns = free == std::vector{CaseMotion::turning};
  if (keys.gives_instead(key + ".mass", key + ".density")) {
    motion.density = keys.number(key + ".density");
  } else if (keys.has(key + ".mass")) {
    motion.mass = keys.number(key + ".mass");
  } else if (!only_turns || !keys.has(key + ".inertia")) {
    keys.fail(key + ".free", "needs a mass or a density; a body of no mass has mass = 0");
  }
  if (motion.free[CaseMotion::turning] && keys.has(key + ".inertia"))
    motion.inertia = keys.number(key + ".inertia");
  motion.stiffness = read_per_freedom(keys, key + ".stiffness", free);
  motion.damping = read_per_freedom(keys, key + ".damping", free);
  motion.gravity = keys.vector(key + ".gravity", dimensions);
}

Bounds<3> bounds_in(const CaseBody& body, const Pose<3>& pose) {
  if (body.shape == "circle" || body.shape == "sphere") {
    Vec<3> centre = (body.bounds.low + body.bounds.high) / 2;
    if (body.section) centre[2] = pose.pivot[2];
    const Vec<3> shift = RigidMap<3>(pose).to_world(centre) - centre;
    return {body.bounds.low + shift, body.bounds.high + shift};
  }
  if (!body.section) return moved_shape(body.solid, pose)->bounds();
  const Bounds<2> flat =
      moved_shape<2>(body.section, {leading<2>(pose.pivot), leading<2>(pose.displacement),
                                    pose.angle * pose.axis[2]})
          ->bounds();
  return {{flat.low[0], flat.low[1], body.bounds.low[2]},
          {flat.high[0], flat.high[1], body.bounds.high[2]}};
}

/// Uneven times, so that no period hides between them. A free body is taken to stay where it
/// starts.
void trace_path(const KeyReader& keys, const Case& setup, CaseBody& body, CaseMotion& motion) {
  std::vector<Formula> formulas;
  formulas.reserve(4);
  for (int a = 0; a < 3; ++a)
    formulas.emplace_back(a < setup.dimensions ? motion.displacement[a] : "0", setup.dimensions);
  formulas.emplace_back(motion.rotation, setup.dimensions);
  for (int k = 0; k < formulas.size(); ++k)
    motion.driven = motion.driven || (!motion.free[k] && !formulas[k].steady());
  const auto pose_at = [&](double time) {
    std::array<double, 4> at{};
    for (int k = 0; k < at.size(); ++k) {
      at[k] = formulas[k]({}, motion.free[k] ? 0 : time);
      if (std::isfinite(at[k])) continue;
      keys.fail(body.key + (k < 3 ? ".motion.displacement" : ".motion.rotation"),
                fmt::format("is not finite at t = {:.4g}", time));
    }
    return Pose<3>{body.pivot, {at[0], at[1], at[2]}, at[3], motion.axis};
  };
  const double moment = 1e-3 * setup.time.end / path_samples;
  body.swept = bounds_in(body, pose_at(0));
  for (int n = 0; n <= (motion.driven ? path_samples : 0); ++n) {
    const double place =
        std::min<double>(n + 0.9 * std::fmod(n * std::numbers::phi, 1), path_samples);
    const double time = place / path_samples * (setup.time.end - moment);
    const Pose<3>& pose = motion.path.emplace_back(pose_at(time));
    const Pose<3> soon = pose_at(time + moment);
    const double way = norm(soon.displacement - pose.displacement) +
                       std::abs(soon.angle - pose.angle) * std::numbers::pi / 180 * radius_of(body);
    motion.peak_speed = std::max(motion.peak_speed, way / moment);
    body.swept = joined(body.swept, bounds_in(body, pose));
  }
}

/// A free body may turn all the way round, swing by its own size on a spring, and else go anywhere.
Bounds<3> room_to_move(const CaseBody& body, const CaseMotion& motion) {
  Bounds<3> room = body.swept;
  const std::size_t stride = motion.path.size() / 64 + 1;
  for (std::size_t n = 0; motion.free[CaseMotion::turning] && n < motion.path.size(); n += stride) {
    Pose<3> pose = motion.path[n];
    for (int tenth = 0; tenth < 36; ++tenth, pose.angle += 10)
      room = joined(room, bounds_in(body, pose));
  }
  for (int a = 0; a < finite_axes(body); ++a) {
    if (!motion.free[a]) continue;
    const double swing =
        motion.stiffness[a] > 0 ? body.bounds.high[a] - body.bounds.low[a] : INFINITY;
    room.low[a] -= swing;
    room.high[a] += swing;
  }
  return room;
}

}  // namespace

Bounds<3> joined(Bounds<3> first, const Bounds<3>& second) {
  for (int a = 0; a < 3; ++a) {
    first.low[a] = std::min(first.low[a], second.low[a]);
    first.high[a] = std::max(first.high[a], second.high[a]);
  }
  return first;
}

double radius_of(const CaseBody& body) {
  double radius = 0;
  for (int a = 0; a < finite_axes(body); ++a)
    radius =
        std::max({radius, body.bounds.high[a] - body.pivot[a], body.pivot[a] - body.bounds.low[a]});
  return radius;
}

bool Case::has_motion() const {
  return std::ranges::any_of(bodies, [](const CaseBody& body) { return body.motion.has_value(); });
}

void read_motion(KeyReader& keys, const Case& setup, CaseBody& body) {
  const int dimensions = setup.dimensions;
  if (const std::string key = body.key + ".pivot"; keys.has(key))
    body.pivot = keys.vector(key, body.section && keys.list_length(key) == 2 ? 2 : dimensions);
  body.swept = body.room = body.bounds;
  const std::string key = body.key + ".motion";
  if (!keys.has(key)) return;
  if (setup.exact)
    keys.fail(key, "cannot be used with [exact], whose wall values stay in place: remove one");
  CaseMotion motion;
  for (const std::string& text : keys.formulas(key + ".displacement", dimensions))
    motion.displacement.push_back(
        read_formula_of_time(keys, key + ".displacement", text, dimensions));
  motion.rotation = read_formula_of_time(keys, key + ".rotation",
                                         keys.formula(key + ".rotation", dimensions), dimensions);
  if (!body.section) {
    keys.assume(key + ".axis", CaseValue::of(std::vector{0.0, 0.0, 1.0}));
    motion.axis = keys.vector(key + ".axis", 3);
    if (norm(motion.axis) == 0) keys.fail(key + ".axis", "must not be zero");
    motion.axis = motion.axis / norm(motion.axis);
  }
  keys.refuse_unread(key + ".axis", "to a 2D or extruded body, which turns about z");
  read_freedom(keys, key, dimensions, motion);
  keys.refuse_unread(key, "unless `free` names what it acts on");
  trace_path(keys, setup, body, motion);
  body.room = room_to_move(body, motion);
  body.motion = std::move(motion);
}

}  // namespace ghostcell
