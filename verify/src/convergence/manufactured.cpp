// From an exact solution to the problem that has it.
#include "verify/src/convergence/manufactured.hpp"

#include <numbers>

namespace ghostcell::verify {
namespace {

/// What is left of a quantity's transport equation without sources.
template <int Dim>
double transport(const Jet<Dim>& carried, const Vec<Dim>& velocity, double diffusivity) {
  return carried.rate + dot(velocity, carried.gradient) - diffusivity * carried.laplacian;
}

template <int Dim>
Vec<Dim> momentum_source(const ManufacturedFlow<Dim>& flow, const Vec<Dim>& x, double time) {
  const ExactState<Dim> exact = exact_state(flow, x, time);
  const Vec<Dim> velocity = values_of<Dim>(exact.velocity);
  Vec<Dim> force = exact.pressure.gradient;
  for (int a = 0; a < Dim; ++a) force[a] += transport(exact.velocity[a], velocity, flow.viscosity);
  if (flow.scalar) force -= flow.scalar->gravity * exact.scalar.value;
  return force;
}

template <int Dim>
ScalarModel<Dim> forced_scalar(const ManufacturedFlow<Dim>& flow, ScalarModel<Dim> model) {
  model.source = {[&flow, model](const Vec<Dim>& x, double time) {
    const ExactState<Dim> exact = exact_state(flow, x, time);
    const Vec<Dim> velocity = values_of<Dim>(exact.velocity);
    return transport(exact.scalar, velocity, model.diffusivity) +
           dot(velocity, model.background_gradient);
  }};
  model.initial = {
      [&flow](const Vec<Dim>& x, double time) { return exact_state(flow, x, time).scalar.value; }};
  return model;
}

/// Wall values are taken on the true wall, for the reason given at wall_datum.
template <int Dim>
Obstacle<Dim> exact_obstacle(const ManufacturedFlow<Dim>& flow, const Body<Dim>& body) {
  Obstacle<Dim> obstacle{.body = body, .pivot = off_centre<Dim>()};
  obstacle.velocity = {[&flow, body](const Vec<Dim>& x, double time) {
    return values_of<Dim>(exact_state(flow, body.shape->nearest(x).point, time).velocity);
  }};
  if (!flow.scalar) return obstacle;
  const double outward_flux = (body.fluid_inside ? 1 : -1) * flow.scalar->diffusivity;
  obstacle.scalar.condition = flow.scalar_walls;
  obstacle.scalar.given = {[&flow, body, outward_flux](const Vec<Dim>& x, double time) {
    const WallPoint<Dim> wall = body.shape->nearest(x);
    const Jet<Dim> scalar = exact_state(flow, wall.point, time).scalar;
    return flow.scalar_walls == Condition::dirichlet
               ? scalar.value
               : outward_flux * dot(scalar.gradient, wall.normal);
  }};
  return obstacle;
}

/// Its wall's values are asked for in its own coordinates, and add to its own motion.
template <int Dim>
Obstacle<Dim> moving_obstacle(const ManufacturedFlow<Dim>& flow, const Body<Dim>& body) {
  const auto map_at = [&flow](double time) {
    return RigidMap<Dim>({off_centre<Dim>(), time * flow.drift, time * flow.turning});
  };
  Obstacle<Dim> obstacle{.body = body, .pivot = off_centre<Dim>()};
  obstacle.motion = {[&flow](double time) { return time * flow.drift; },
                     [&flow](double time) { return time * flow.turning; }};
  obstacle.velocity = {[&flow, map_at](const Vec<Dim>& own, double time) {
    const RigidMap<Dim> map = map_at(time);
    const Vec<Dim> x = map.to_world(own);
    const Vec<Dim> arm = flow.turning * std::numbers::pi / 180 * (x - map.centre());
    const Vec<Dim> rigid = flow.drift + arm[1] * Vec<Dim>::unit(0) - arm[0] * Vec<Dim>::unit(1);
    return map.turned_back(values_of<Dim>(exact_state(flow, x, time).velocity) - rigid);
  }};
  if (!flow.scalar) return obstacle;
  obstacle.scalar = {Condition::dirichlet, {[&flow, map_at](const Vec<Dim>& own, double time) {
                       return exact_state(flow, map_at(time).to_world(own), time).scalar.value;
                     }}};
  return obstacle;
}

}  // namespace

template <int Dim>
Problem<Dim> manufactured_problem(const ManufacturedFlow<Dim>& flow, int cells, Scheme scheme) {
  Problem<Dim> problem{.grid = box_grid<Dim>(cells, flow.stretch, flow.periodic),
                       .viscosity = flow.viscosity,
                       .method = {scheme}};
  problem.initial_velocity = {[&flow](const Vec<Dim>& x, double time) {
    return values_of<Dim>(exact_state(flow, x, time).velocity);
  }};
  problem.initial_pressure = {[&flow](const Vec<Dim>& x, double time) {
    return exact_state(flow, x, time).pressure.value;
  }};
  if (flow.forced) {
    problem.force = {[&flow](const Vec<Dim>& x, double t) { return momentum_source(flow, x, t); }};
  }
  if (flow.scalar) problem.scalar = forced_scalar(flow, *flow.scalar);
  bool enclosed = false;
  for (const Body<Dim>& body : flow.bodies) {
    problem.obstacles.push_back(flow.moves() ? moving_obstacle(flow, body)
                                             : exact_obstacle(flow, body));
    enclosed = enclosed || body.fluid_inside;
  }
  for (Side<Dim>& side : problem.sides) {
    side.type = flow.periodic ? SideType::periodic : SideType::wall;
    if (flow.periodic || enclosed) continue;
    side.velocity = problem.initial_velocity;
    if (problem.scalar) side.scalar = {Condition::dirichlet, problem.scalar->initial};
  }
  return problem;
}

template Problem<2> manufactured_problem(const ManufacturedFlow<2>&, int, Scheme);
template Problem<3> manufactured_problem(const ManufacturedFlow<3>&, int, Scheme);

}  // namespace ghostcell::verify
