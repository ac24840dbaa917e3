// The reference area and scalar, and the start-up disturbance.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

// The Reynolds numbers at which the wakes of a cylinder and of a sphere lose their symmetry.
constexpr double plane_wake_onset = 46;
constexpr double round_wake_onset = 210;
constexpr double usual_disturbance = 0.5;

void assume_reference_area(KeyReader& keys, const Case& setup) {
  const double length = setup.reference.length;
  const auto all_bodies = [&](auto&& test) {
    return !setup.bodies.empty() && std::all_of(setup.bodies.begin(), setup.bodies.end(), test);
  };
  double area = length * length;
  if (all_bodies([](const CaseBody& body) { return body.section != nullptr; })) {
    area = length * setup.axes[2].length();
  } else if (all_bodies([](const CaseBody& body) { return body.shape == "sphere"; })) {
    area *= std::numbers::pi / 4;
  } else if (!setup.bodies.empty()) {
    keys.note(fmt::format(
        "the force coefficients use an area of {:.4g}: set reference.area for another", area));
  }
  keys.assume("reference.area", CaseValue::of(area));
}

/// The spread of the constant values on walls and sides, or 1 if they have none.
double scalar_spread(const Case& setup) {
  std::vector<double> values;
  const auto collect = [&](const CaseScalarCondition& scalar) {
    const Formula formula(scalar.formula, setup.dimensions);
    if (scalar.condition == Condition::dirichlet && formula.steady() && formula.uniform()) {
      values.push_back(formula({}, 0));
    }
  };
  for (const CaseSide& side : setup.sides) collect(side.scalar);
  for (const CaseBody& body : setup.bodies) collect(body.scalar);
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return values.empty() || !(*most > *least && std::isfinite(*most - *least)) ? 1 : *most - *least;
}

/// A rigid spin moves no fluid in or out only if the whole wall lies in the domain.
bool can_spin(const Case& setup, const CaseBody& body) {
  for (int a = 0; a < finite_axes(body); ++a) {
    const Axis& axis = setup.axes[a];
    if (!axis.periodic() &&
        (body.bounds.low[a] <= axis.low() || body.bounds.high[a] >= axis.high())) {
      return false;
    }
  }
  return !body.fluid_inside;
}

/// Whether the inflow that stands for the stream blows at all.
bool stream_blows(const Case& setup) {
  if (!setup.stream.inflow) return false;
  return std::ranges::any_of(
      setup.sides[*setup.stream.inflow].velocity, [&](const std::string& text) {
        const Formula component(text, setup.dimensions);
        return !component.steady() || !component.uniform() || component({}, 0) != 0;
      });
}

double volume_of(const Case& setup, const CaseBody& body) {
  const Bounds<3> domain = domain_of(setup);
  if (setup.dimensions == 3) return shape_moments(*body.solid, domain).volume;
  return shape_moments(*body.section, {}).volume;
}

/// About the terminal one: that of inertial drag, or of Stokes' if that is lower.
Vec<3> falling_velocity(const Case& setup, const CaseBody& body) {
  const CaseMotion& motion = body.motion.value();
  const Vec<3> force = force_at_start(setup, body.pivot);
  Vec<3> gravity;
  for (int a = 0; a < setup.dimensions; ++a) {
    // Along a periodic axis the force takes the fluid with it.
    if (motion.free[a] && motion.stiffness[a] == 0)
      gravity[a] = motion.gravity[a] + (setup.axes[a].periodic() ? 0 : force[a]);
  }
  if (norm(gravity) == 0) return {};
  gravity *= (motion.density ? *motion.density : motion.mass / volume_of(setup, body)) - 1;
  if (norm(gravity) == 0) return {};
  const double size = width_across(setup, body, CaseStream{gravity, 0, {}}.axis());
  return std::min(std::sqrt(size / norm(gravity)), size * size / (18 * setup.viscosity)) * gravity;
}

Vec<3> onflow_of(const Case& setup, const CaseBody& body) {
  const Vec<3> stream = setup.stream.speed * setup.stream.direction;
  if (!body.motion) return stream;
  // Without an inflow, a stream is one that soon carries a free body along.
  const bool carried = body.motion->is_free() && setup.stream && !setup.stream.inflow;
  const Vec<3> drift = carried ? Vec<3>{} : body.motion->drift;
  const Vec<3> onflow =
      (stream_blows(setup) ? stream : Vec<3>{}) - drift - falling_velocity(setup, body);
  return norm(onflow) > 1e-4 * norm(stream) ? onflow : Vec<3>{};
}

/// The body's Reynolds number, on its width, over that at which a round body's wake turns unstable.
double share_of_onset(const Case& setup, const CaseBody& body) {
  const int axis = onflow_axis(setup, body);
  if (axis >= finite_axes(body)) return 0;
  const double onset = body.section ? plane_wake_onset : round_wake_onset;
  return norm(body.onflow) * width_across(setup, body, axis) / setup.viscosity / onset;
}

bool is_free(const CaseBody& body) { return body.motion && body.motion->is_free(); }

/// A slender body needs a higher Reynolds number. One that is free may flutter at any.
bool may_shed(const Case& setup, const CaseBody& body) {
  if (body.motion && !setup.initial.from.empty()) return false;  // it goes on as it was
  if (is_free(body)) return norm(body.onflow) > 0;
  const int axis = onflow_axis(setup, body);
  const double length = (body.bounds.high - body.bounds.low)[axis];
  return share_of_onset(setup, body) > std::max(1.0, length / width_across(setup, body, axis));
}

/// A lone body in a steady stream is often known to be stable, or has had its only symmetry broken.
bool needs_stability_test(const Case& setup) {
  if (setup.has_motion())
    return false;  // the test takes the state for a vector, which tags are not
  const std::optional<int> inflow = setup.stream.inflow;
  const bool buoyant = setup.scalar && norm(setup.scalar->gravity) > 0;
  if (!inflow || setup.bodies.size() != 1 || buoyant || !setup.force.empty()) return true;
  const CaseBody& body = setup.bodies[0];
  bool plain = !is_ducted(setup) && can_spin(setup, body) &&
               body.velocity == Formulas(setup.dimensions, "0");
  for (const std::string& text : setup.sides[*inflow].velocity) {
    const Formula component(text, setup.dimensions);
    if (!component.steady()) return true;
    plain = plain && component.uniform();
  }
  if (body.disturbed) return setup.dimensions == 3;
  // An airfoil at an angle has no symmetry to hold it, and its impulsive start is disturbance
  // enough.
  const bool inclined = body.shape == "naca" && std::abs(std::remainder(body.angle, 90)) >= 1;
  const bool impulsive = setup.initial.velocity.empty() && setup.initial.from.empty();
  if (plain && inclined && impulsive && setup.dimensions == 2) return false;
  const bool round = body.shape == "circle" || body.shape == "sphere";
  return !(plain && round && share_of_onset(setup, body) < 1 - blockage(setup));
}

/// Where there is no spin by default, the key stays out of the resolved case: a zero there would
/// read as the user's own wish for a symmetric flow.
void read_disturbance(KeyReader& keys, Case& setup) {
  const std::string key = "flow.disturbance";
  for (CaseBody& body : setup.bodies) body.onflow = onflow_of(setup, body);
  if (std::any_of(setup.bodies.begin(), setup.bodies.end(), [&](const CaseBody& body) {
        return can_spin(setup, body) && may_shed(setup, body);
      })) {
    keys.assume(key, CaseValue::of(usual_disturbance));
  }
  if (keys.has(key)) setup.disturbance = keys.number(key);
  for (CaseBody& body : setup.bodies) {
    body.disturbed = setup.disturbance != 0 && can_spin(setup, body) &&
                     (!is_free(body) || norm(body.onflow) > 0);
    if (!body.disturbed) continue;
    // A free body's is weak, and makes up for that by lasting for about a period of shedding.
    const double passages = is_free(body) ? 6 : 2;
    setup.disturbance_end = std::max(setup.disturbance_end,
                                     passages * setup.reference.length / setup.reference.velocity);
  }
  if (setup.disturbance != 0 && setup.disturbance_end == 0)
    keys.note(
        "flow.disturbance spins nothing: no body lies clear of the sides, with fluid passing it");
  const bool declined = keys.has(key) && setup.disturbance == 0;
  setup.test_stability = !declined && needs_stability_test(setup);
}

/// Scales that were left at 1 in a case that is clearly written in other units.
void note_forgotten_scales(KeyReader& keys, const Case& setup) {
  if (setup.bodies.empty()) return;
  double size = 0;
  for (const CaseBody& body : setup.bodies) {
    for (int a = 0; a < finite_axes(body) && !body.fluid_inside; ++a) {
      size = std::max(size, body.bounds.high[a] - body.bounds.low[a]);
    }
  }
  if (size > 0 && (size < 0.6 || size > 1.8) && keys.is_default("reference.length")) {
    keys.note(
        fmt::format("Re and the coefficients use a length of 1, but the largest body measures "
                    "{:.4g}: set reference.length",
                    size));
  }
  const std::optional<int> inflow = setup.stream.inflow;
  if (!inflow || setup.frame || !keys.is_default("reference.velocity")) return;
  const Formula normal(setup.sides[*inflow].velocity[*inflow / 2], setup.dimensions);
  const double speed = std::abs(normal({}, 0));
  if (normal.steady() && normal.uniform() && (speed < 0.7 || speed > 1.05)) {
    keys.note(
        fmt::format("Re and the coefficients use a velocity of 1, but the inflow's is {:.4g}: set "
                    "reference.velocity",
                    speed));
  }
}

}  // namespace

std::string disturbance_text(const Case& setup) {
  const auto first = std::ranges::find(setup.bodies, true, &CaseBody::disturbed);
  if (first == setup.bodies.end()) return "";
  const auto others = std::ranges::count(setup.bodies, true, &CaseBody::disturbed) - 1;
  return fmt::format(
      "a start-up disturbance {} the wall of {}{} until t = {:.4g}, to break the symmetry; "
      "flow.disturbance = 0 leaves it out",
      is_free(*first) ? "slides" : "spins", first->name,
      others > 0 ? fmt::format(" and of {} more", others) : "", setup.disturbance_end);
}

void read_scales_and_disturbance(KeyReader& keys, Case& setup) {
  setup.reference.area = setup.reference.length;
  if (setup.dimensions == 3) {
    if (!keys.has("reference.area")) assume_reference_area(keys, setup);
    setup.reference.area = keys.number("reference.area");
  }
  keys.refuse_unread("reference.area", "in 2D, where the coefficients use reference.length");
  if (setup.scalar) {
    keys.assume("reference.scalar", CaseValue::of(scalar_spread(setup)));
    setup.reference.scalar = keys.number("reference.scalar");
  }
  keys.refuse_unread("reference.scalar", "without a [scalar] section");
  note_forgotten_scales(keys, setup);
  read_disturbance(keys, setup);
}

}  // namespace ghostcell
