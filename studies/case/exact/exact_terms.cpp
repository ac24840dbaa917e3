#include "studies/case/exact/exact_terms.hpp"

#include "studies/case/formula.hpp"

namespace ghostcell {

ExactTerms::ExactTerms(const Case& setup) : setup_(setup) {
  const auto term = [&](const std::string& text) {
    return term_of(Formula(text, setup.dimensions), graph_);
  };
  for (const std::string& component : setup.exact->velocity) velocity.push_back(term(component));
  pressure = term(setup.exact->pressure);
  scalar = term(setup.scalar ? setup.exact->scalar : "0");
}

std::vector<Term> ExactTerms::gradient(Term field) const {
  std::vector<Term> slopes(setup_.dimensions);
  for (int a = 0; a < setup_.dimensions; ++a) slopes[a] = field.derivative(a);
  return slopes;
}

Term ExactTerms::transport(Term field, double diffusivity) const {
  Term sum = field.derivative(time_variable);
  for (int a = 0; a < setup_.dimensions; ++a) {
    const Term slope = field.derivative(a);
    sum = sum + velocity[a] * slope - diffusivity * slope.derivative(a);
  }
  return sum;
}

std::vector<Term> ExactTerms::force_and_buoyancy() const {
  std::vector<Term> sum = gradient(pressure);
  for (int a = 0; a < setup_.dimensions; ++a) {
    sum[a] = sum[a] + transport(velocity[a], setup_.viscosity);
  }
  return sum;
}

std::vector<Term> ExactTerms::force() const {
  std::vector<Term> sum = force_and_buoyancy();
  for (int a = 0; a < setup_.dimensions && setup_.scalar; ++a) {
    sum[a] = sum[a] - setup_.scalar->gravity[a] * scalar;
  }
  return sum;
}

Term ExactTerms::source() const {
  Term sum = transport(scalar, setup_.scalar->diffusivity);
  for (int a = 0; a < setup_.dimensions; ++a) {
    sum = sum + setup_.scalar->background_gradient[a] * velocity[a];
  }
  return sum;
}

}  // namespace ghostcell
