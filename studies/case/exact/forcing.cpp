// From a manufactured solution to the problem that has it.
#include "studies/case/exact/evaluator.hpp"
#include "studies/case/exact/exact.hpp"
#include "studies/case/exact/exact_terms.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// Of a Vec<Dim> from Dim terms, or of a double from one.
template <int Dim, class T>
Given<Dim, T> given_terms(const std::vector<Term>& terms) {
  const TermEvaluator evaluate(terms);
  Given<Dim, T> given{[evaluate](const Vec<Dim>& x, double time) {
    const std::span<const double> values = evaluate(padded(x), time);
    if constexpr (std::is_same_v<T, double>) {
      return values[0];
    } else {
      T vector;
      std::copy(values.begin(), values.end(), vector.begin());
      return vector;
    }
  }};
  if (evaluate.steady()) given.varies_until = 0;
  given.uniform = evaluate.uniform();
  return given;
}

/// Asks the shape again, so that a scheme which misplaces a wall is not handed the values that
/// would make up for it.
template <int Dim, class T>
Given<Dim, T> on_true_wall(const Given<Dim, T>& field, const Body<Dim>& body) {
  if (!field || field.uniform) return field;
  return {[field, body](const Vec<Dim>& x, double time) {
            return field(body.shape->nearest(x).point, time);
          },
          field.varies_until};
}

template <int Dim>
GivenNumber<Dim> flux_through_wall(const GivenVector<Dim>& flux, const Body<Dim>& body) {
  return {[flux, body](const Vec<Dim>& x, double time) {
            const WallPoint<Dim> wall = body.shape->nearest(x);
            return (body.fluid_inside ? -1 : 1) * dot(flux(wall.point, time), wall.normal);
          },
          flux.varies_until};
}

template <int Dim>
void force_exact_scalar(const ExactTerms& exact, Problem<Dim>& problem) {
  problem.scalar->source = given_terms<Dim, double>({exact.source()});
  const std::vector<Term> flux = exact.gradient(-problem.scalar->diffusivity * exact.scalar);
  for (int number = 0; number < 2 * Dim; ++number) {
    Side<Dim>& side = problem.sides[number];
    if (side.type == SideType::periodic || side.scalar.condition == Condition::dirichlet) continue;
    side.scalar.given = given_terms<Dim, double>({(number % 2 == 0 ? 1 : -1) * flux[number / 2]});
  }
  for (Obstacle<Dim>& obstacle : problem.obstacles) {
    ScalarCondition<Dim>& wall = obstacle.scalar;
    wall.given = wall.condition == Condition::dirichlet
                     ? on_true_wall(wall.given, obstacle.body)
                     : flux_through_wall(given_terms<Dim, Vec<Dim>>(flux), obstacle.body);
  }
}

}  // namespace

template <int Dim>
void force_exact_solution(const Case& setup, Problem<Dim>& problem) {
  const ExactTerms exact(setup);
  problem.force = given_terms<Dim, Vec<Dim>>(exact.force());
  for (Obstacle<Dim>& obstacle : problem.obstacles) {
    obstacle.velocity = on_true_wall(obstacle.velocity, obstacle.body);
  }
  if (problem.scalar) force_exact_scalar(exact, problem);
}

template void force_exact_solution(const Case&, Problem<2>&);
template void force_exact_solution(const Case&, Problem<3>&);

}  // namespace ghostcell
