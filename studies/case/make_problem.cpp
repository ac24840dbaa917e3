// From a case to what the solver is handed.
#include <algorithm>
#include <numbers>

#include "studies/case/exact/exact.hpp"
#include "studies/case/formula.hpp"
#include "studies/case/given.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {

template <int Dim>
GivenNumber<Dim> given_number(const std::string& text) {
  if (text.empty() || text == "0") return {{}, 0, true};
  const Formula formula(text, Dim);
  if (formula.steady() && formula.uniform()) return GivenNumber<Dim>::constant(formula({}, 0));
  GivenNumber<Dim> given{[formula](const Vec<Dim>& x, double t) { return formula(padded(x), t); }};
  if (formula.steady()) given.varies_until = 0;
  given.uniform = formula.uniform();
  return given;
}

template <int Dim>
GivenVector<Dim> given_vector(const Formulas& texts) {
  PerAxis<GivenNumber<Dim>, Dim> parts;
  GivenVector<Dim> given{{}, 0, true};
  bool any = false;
  for (int a = 0; a < texts.size(); ++a) {
    parts[a] = given_number<Dim>(texts[a]);
    if (!parts[a]) continue;
    any = true;
    given.varies_until = std::max(given.varies_until, parts[a].varies_until);
    given.uniform = given.uniform && parts[a].uniform;
  }
  if (!any) return given;
  given.function = [parts](const Vec<Dim>& x, double time) {
    Vec<Dim> value;
    for (int a = 0; a < Dim; ++a) value[a] = parts[a](x, time);
    return value;
  };
  return given;
}

namespace {

template <int Dim>
GivenVector<Dim> given_sum(const GivenVector<Dim>& first, const GivenVector<Dim>& second) {
  if (!first) return second;
  return {
      [first, second](const Vec<Dim>& x, double time) { return first(x, time) + second(x, time); },
      std::max(first.varies_until, second.varies_until), first.uniform && second.uniform};
}

template <int Dim>
ShapePtr<Dim> shape_of(const CaseBody& body) {
  return std::get<Dim - 2>(std::tie(body.section, body.solid));
}

/// A rigid spin that rises and falls smoothly, and moves no net fluid through any wall. That would
/// turn a free body, and push it aside. So such a wall slides as in a pure strain, which has no
/// torque, and first one way and then back, so that a stable body ends where it would have anyway.
/// The plane is that of an extruded body, and else holds the onflow: x and y for one along x.
template <int Dim>
GivenVector<Dim> start_up_disturbance(const Case& setup, const CaseBody& body) {
  constexpr double share_for_free_body = 0.2;
  const bool free = body.motion && body.motion->is_free();
  const int first = body.section ? 0 : onflow_axis(setup, body);
  const int second = (first + 1) % 3;
  const Vec<3> centre = (body.bounds.low + body.bounds.high) / 2;
  const Vec<3> size = body.bounds.high - body.bounds.low;
  const double speed = free ? share_for_free_body * norm(body.onflow) : setup.reference.velocity;
  const double peak_rate = setup.disturbance * speed * 2 / std::max(size[first], size[second]);
  const double end = setup.disturbance_end;
  // Fluid that passed through the wall would carry a scalar with it.
  const ShapePtr<Dim> sealed = setup.scalar || free ? shape_of<Dim>(body) : nullptr;
  const auto slide = [=](const Vec<Dim>& x, double time) {
    Vec<Dim> velocity;
    if (time >= end) return velocity;
    const double phase = std::numbers::pi * time / end;
    const double rate = peak_rate * std::pow(std::sin(phase), 2) * (free ? std::sin(2 * phase) : 1);
    velocity[first] = (free ? rate : -rate) * (x[second] - centre[second]);
    velocity[second] = rate * (x[first] - centre[first]);
    if (!sealed) return velocity;
    // Just outside, since on a corner itself round-off would choose the normal.
    Vec<Dim> outside = x;
    for (const int a : {first, second}) outside[a] += 1e-6 * (x[a] - centre[a]);
    const Vec<Dim> normal = sealed->nearest(outside).normal;
    return velocity - dot(velocity, normal) * normal;
  };
  return {slide, end, false};
}

template <int Dim>
ScalarCondition<Dim> given_scalar(const CaseScalarCondition& scalar) {
  return {scalar.condition, given_number<Dim>(scalar.formula)};
}

template <int Dim>
Motion<Dim> make_motion(const CaseMotion& given) {
  Motion<Dim> motion;
  PerAxis<std::function<double(double)>, Dim> paths;
  for (int a = 0; a < Dim; ++a) {
    paths[a] = given_path(given, a, Dim);
    motion.constant[a] = !given.varies[a];
  }
  if (std::ranges::any_of(paths, [](const auto& path) { return path != nullptr; })) {
    motion.displacement = [paths](double time) {
      Vec<Dim> way;
      for (int a = 0; a < Dim; ++a) way[a] = paths[a] ? paths[a](time) : 0;
      return way;
    };
  }
  motion.rotation = given_path(given, CaseMotion::turning, Dim);
  motion.axis = given.axis;
  motion.mass = given.mass;
  motion.density = given.density;
  motion.inertia = given.inertia;
  motion.gravity = leading<Dim>(given.gravity);
  for (int k = 0; k <= Dim; ++k) {
    const int freedom = k < Dim ? k : CaseMotion::turning;
    motion.free[k] = given.free[freedom];
    motion.stiffness[k] = given.stiffness[freedom];
    motion.damping[k] = given.damping[freedom];
  }
  return motion;
}

template <int Dim>
Obstacle<Dim> make_obstacle(const Case& setup, const CaseBody& body) {
  Obstacle<Dim> obstacle{{shape_of<Dim>(body), body.fluid_inside},
                         given_vector<Dim>(body.velocity),
                         given_scalar<Dim>(body.scalar),
                         leading<Dim>(body.pivot)};
  if (body.motion) obstacle.motion = make_motion<Dim>(*body.motion);
  if (body.disturbed)
    obstacle.velocity = given_sum(obstacle.velocity, start_up_disturbance<Dim>(setup, body));
  return obstacle;
}

}  // namespace

template <int Dim>
Problem<Dim> make_problem(const Case& setup) {
  if (setup.dimensions != Dim) throw std::logic_error("the case has another number of dimensions");
  Problem<Dim> problem;
  std::copy_n(setup.axes.begin(), Dim, problem.grid.axes.begin());
  problem.viscosity = setup.viscosity;
  problem.reference_length = setup.reference.length;
  problem.reference_velocity = setup.reference.velocity;
  for (int number = 0; number < 2 * Dim; ++number) {
    const CaseSide& side = setup.sides[number];
    problem.sides[number] = {side.type, given_vector<Dim>(side.velocity), side.sponge,
                             given_scalar<Dim>(side.scalar)};
  }
  for (std::size_t b = 0; b < setup.bodies.size(); ++b) {
    auto& motion =
        problem.obstacles.emplace_back(make_obstacle<Dim>(setup, setup.bodies[b])).motion;
    if (motion) motion->joined = b > 0 && setup.bodies[b - 1].key == setup.bodies[b].key;
  }
  if (setup.frame) {
    problem.frame = {setup.frame->body};
    std::copy_n(setup.frame->axes.begin(), Dim, problem.frame->axes.begin());
  }
  problem.force = given_vector<Dim>(setup.force);
  problem.mean_pressure_gradient = leading<Dim>(setup.pressure_gradient);
  if (!setup.initial.velocity.empty()) {  // a given zero must not fall back on the inflow
    problem.initial_velocity =
        given_sum(given_vector<Dim>(setup.initial.velocity), GivenVector<Dim>::constant({}));
  }
  problem.initial_pressure = given_number<Dim>(setup.initial.pressure);
  if (const auto& scalar = setup.scalar) {
    problem.scalar = {scalar->diffusivity, leading<Dim>(scalar->gravity),
                      leading<Dim>(scalar->background_gradient), given_number<Dim>(scalar->source),
                      given_number<Dim>(scalar->initial)};
  }
  problem.subgrid = setup.subgrid;
  problem.method = setup.method;
  problem.wall_flux = setup.wall_flux;
  problem.order = setup.order;
  problem.wall_upwinding = setup.wall_upwinding;
  problem.ghost_fill = setup.ghost_fill;
  problem.pressure = setup.pressure;
  std::copy_n(setup.ranks.begin(), Dim, problem.ranks.begin());
  if (setup.exact) force_exact_solution(setup, problem);
  return problem;
}

template GivenNumber<2> given_number(const std::string&);
template GivenNumber<3> given_number(const std::string&);
template GivenVector<2> given_vector(const Formulas&);
template GivenVector<3> given_vector(const Formulas&);
template Problem<2> make_problem(const Case&);
template Problem<3> make_problem(const Case&);

}  // namespace ghostcell
