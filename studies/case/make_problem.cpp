// From a case to what the solver is handed.
#include <algorithm>
#include <numbers>

#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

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

/// Empty if every component is zero, which spares the solver the work.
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

template <int Dim>
GivenVector<Dim> given_sum(const GivenVector<Dim>& first, const GivenVector<Dim>& second) {
  if (!first) return second;
  return {
      [first, second](const Vec<Dim>& x, double time) { return first(x, time) + second(x, time); },
      std::max(first.varies_until, second.varies_until), first.uniform && second.uniform};
}

/// A rigid spin about z that rises and falls smoothly. It moves no net fluid through any wall.
template <int Dim>
GivenVector<Dim> start_up_spin(const Case& setup, const CaseBody& body) {
  const Vec<2> centre = leading<2>(body.bounds.low + body.bounds.high) / 2;
  const Vec<2> size = leading<2>(body.bounds.high - body.bounds.low);
  const double peak_rate =
      setup.disturbance * setup.reference.velocity * 2 / std::max(size[0], size[1]);
  const double end = setup.disturbance_end;
  const auto spin = [=](const Vec<Dim>& x, double time) {
    const double rate =
        time < end ? peak_rate * std::pow(std::sin(std::numbers::pi * time / end), 2) : 0;
    return leading<Dim>({-rate * (x[1] - centre[1]), rate * (x[0] - centre[0]), 0});
  };
  return {spin, end, false};
}

template <int Dim>
ScalarCondition<Dim> given_scalar(const CaseScalarCondition& scalar) {
  return {scalar.condition, given_number<Dim>(scalar.formula)};
}

template <int Dim>
Obstacle<Dim> make_obstacle(const Case& setup, const CaseBody& body) {
  Obstacle<Dim> obstacle{{nullptr, body.fluid_inside},
                         given_vector<Dim>(body.velocity),
                         given_scalar<Dim>(body.scalar),
                         leading<Dim>(body.pivot)};
  if constexpr (Dim == 2) {
    obstacle.body.shape = body.section;
  } else {
    obstacle.body.shape = body.solid;
  }
  if (body.disturbed)
    obstacle.velocity = given_sum(obstacle.velocity, start_up_spin<Dim>(setup, body));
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
  for (const CaseBody& body : setup.bodies)
    problem.obstacles.push_back(make_obstacle<Dim>(setup, body));
  problem.force = given_vector<Dim>(setup.force);
  if (norm(setup.pressure_gradient) > 0) {
    problem.force = given_sum(problem.force,
                              GivenVector<Dim>::constant(-leading<Dim>(setup.pressure_gradient)));
  }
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
  problem.ghost_fill = setup.ghost_fill;
  problem.pressure = setup.pressure;
  std::copy_n(setup.ranks.begin(), Dim, problem.ranks.begin());
  return problem;
}

template Problem<2> make_problem(const Case&);
template Problem<3> make_problem(const Case&);

}  // namespace ghostcell
