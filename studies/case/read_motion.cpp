// How a body moves, and the room that it needs for that.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

constexpr int path_samples = 512;

bool varies_in_time(KeyReader& keys, const std::string& key, const std::string& text,
                    int dimensions) {
  const Formula formula(text, dimensions);
  if (!formula.uniform())
    keys.fail(key, fmt::format("may depend on t alone, as a body is rigid: check \"{}\"", text));
  return !formula.steady();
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

/// Uneven times, so that no period hides between them.
double path_time(int sample, int samples, double end) {
  return end * std::min((sample + 0.9 * std::fmod(sample * std::numbers::phi, 1)) / samples, 1.0);
}

/// Taken over a time of its own, since a resumed run may change time.end.
Vec<3> drift_of(const Case& setup, const CaseMotion& motion) {
  const double passage = setup.reference.length / setup.reference.velocity;
  Vec<3> drift;
  for (int a = 0; a < setup.dimensions; ++a) {
    if (!motion.varies[a] || motion.stiffness[a] > 0) continue;
    const std::function<double(double)> place = given_path(motion, a, setup.dimensions);
    const double span = (motion.free[a] ? 1e-6 : 41.7) * passage;
    drift[a] = (place(motion.table[a] ? std::min(span, motion.table_end) : span) - place(0)) / span;
  }
  return std::isfinite(norm(drift)) ? drift : Vec<3>{};
}

/// A free body is taken to stay where it starts. `radius` is how far its wall is from the pivot.
void trace_path(const KeyReader& keys, const Case& setup, const CaseBody& body, double radius,
                CaseMotion& motion) {
  std::array<std::function<double(double)>, 4> paths;
  for (int k = 0; k < paths.size(); ++k) {
    paths[k] = given_path(motion, k, setup.dimensions);
    motion.driven = motion.driven || (!motion.free[k] && motion.varies[k]);
  }
  const auto pose_at = [&](double time) {
    std::array<double, 4> at{};
    for (int k = 0; k < at.size(); ++k) {
      at[k] = paths[k] ? paths[k](motion.free[k] ? 0 : time) : 0;
      if (std::isfinite(at[k])) continue;
      keys.fail(body.key + (k < 3 ? ".motion.displacement" : ".motion.rotation"),
                fmt::format("is not finite at t = {:.4g}", time));
    }
    return Pose<3>{body.pivot, {at[0], at[1], at[2]}, at[3], motion.axis};
  };
  const double moment = 1e-3 * setup.time.end / path_samples;
  // The speeds of its translation and of its turning.
  const auto speeds_at = [&](double time) {
    const Pose<3> now = pose_at(time);
    const Pose<3> soon = pose_at(time + moment);
    return Vec<3>{norm(soon.displacement - now.displacement),
                  std::abs(soon.angle - now.angle) * std::numbers::pi / 180 * radius, 0} /
           moment;
  };
  motion.path = {pose_at(0)};
  if (!motion.driven) return;
  for (int n = 1; n <= path_samples; ++n) {
    const double time = path_time(n, path_samples, setup.time.end - moment);
    motion.path.push_back(pose_at(time));
    const Vec<3> speeds = speeds_at(time);
    motion.peak_speed = std::max(motion.peak_speed, speeds[0] + speeds[1]);
  }
  motion.angular_frequency = rms_frequency(speeds_at, setup.time.end - moment);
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

double rms_frequency(const std::function<Vec<3>(double)>& quantity, double end) {
  constexpr int samples = 128;
  const double moment = 1e-5 * end;
  double squares = 0;
  double changes = 0;
  for (int n = 1; n < samples; ++n) {
    const double time = path_time(n, samples, end - moment);
    const Vec<3> now = quantity(time);
    const Vec<3> change = quantity(time + moment) - now;
    squares += dot(now, now);
    changes += dot(change, change);
  }
  return squares > 0 ? std::sqrt(changes / squares) / moment : 0;
}

std::function<double(double)> given_path(const CaseMotion& motion, int freedom, int dimensions) {
  if (motion.table[freedom]) return motion.table[freedom];
  const bool turning = freedom == CaseMotion::turning;
  if (!turning && freedom >= motion.displacement.size()) return {};
  const std::string& text = turning ? motion.rotation : motion.displacement[freedom];
  if (text.empty()) return {};
  const Formula formula(text, dimensions);
  if (!formula.steady()) return [formula](double time) { return formula({}, time); };
  if (formula({}, 0) == 0) return {};
  return [place = formula({}, 0)](double) { return place; };
}

/// A free body may turn all the way round, swing by its own size on a spring, and else go anywhere.
void find_room(CaseBody& body, const PerAxis<bool, 3>& followed) {
  const CaseMotion& motion = body.motion.value();
  const std::size_t stride = motion.path.size() / 64 + 1;
  for (std::size_t n = 0; n < motion.path.size(); ++n) {
    Pose<3> pose = motion.path[n];
    for (int a = 0; a < 3; ++a) pose.displacement[a] *= followed[a] ? 0 : 1;
    if (n == 0) body.swept = body.room = bounds_in(body, pose);
    body.swept = joined(body.swept, bounds_in(body, pose));
    if (!motion.free[CaseMotion::turning] || n % stride != 0) continue;
    for (int tenth = 0; tenth < 36; ++tenth, pose.angle += 10)
      body.room = joined(body.room, bounds_in(body, pose));
  }
  body.room = joined(body.room, body.swept);
  for (int a = 0; a < finite_axes(body); ++a) {
    if (!motion.free[a] || followed[a]) continue;
    const double swing =
        motion.stiffness[a] > 0 ? body.bounds.high[a] - body.bounds.low[a] : INFINITY;
    body.room.low[a] -= swing;
    body.room.high[a] += swing;
  }
}

void read_motion(KeyReader& keys, const Case& setup, std::vector<CaseBody>& parts) {
  const int dimensions = setup.dimensions;
  double radius = 0;
  for (CaseBody& part : parts) {
    if (const std::string key = part.key + ".pivot"; keys.has(key))
      part.pivot = keys.vector(key, part.section && keys.list_length(key) == 2 ? 2 : dimensions);
    part.swept = part.room = part.bounds;
    radius = std::max(radius, radius_of(part));
  }
  const CaseBody& body = parts.front();
  const std::string key = body.key + ".motion";
  if (!keys.has(key)) return;
  if (setup.exact)
    keys.fail(key, "cannot be used with [exact], whose wall values stay in place: remove one");
  CaseMotion motion;
  motion.displacement = keys.formulas(key + ".displacement", dimensions);
  for (int a = 0; a < dimensions; ++a)
    motion.varies[a] =
        varies_in_time(keys, key + ".displacement", motion.displacement[a], dimensions);
  motion.rotation = keys.formula(key + ".rotation", dimensions);
  motion.varies[CaseMotion::turning] =
      varies_in_time(keys, key + ".rotation", motion.rotation, dimensions);
  if (keys.has(key + ".table")) read_motion_table(keys, setup, key, motion);
  keys.refuse_unread(key + ".checksum", "without a table");
  if (!body.section) {
    keys.assume(key + ".axis", CaseValue::of(std::vector{0.0, 0.0, 1.0}));
    motion.axis = keys.vector(key + ".axis", 3);
    if (norm(motion.axis) == 0) keys.fail(key + ".axis", "must not be zero");
    motion.axis = motion.axis / norm(motion.axis);
  }
  keys.refuse_unread(key + ".axis", "to a 2D or extruded body, which turns about z");
  read_freedom(keys, key, dimensions, motion);
  keys.refuse_unread(key, "unless `free` names what it acts on");
  trace_path(keys, setup, body, radius, motion);
  motion.drift = drift_of(setup, motion);
  for (CaseBody& part : parts) {
    part.motion = motion;
    find_room(part);
  }
}

}  // namespace ghostcell
