// A manufactured solution as terms, and what its equations leave over.
#pragma once

#include <vector>

#include "ghostcell/run/case.hpp"
#include "studies/case/exact/terms.hpp"

namespace ghostcell {

class ExactTerms {
  TermGraph graph_;  // first, as the terms live in it

 public:
  /// The case must have an exact solution, and outlive this.
  explicit ExactTerms(const Case& setup);

  std::vector<Term> gradient(Term field) const;
  /// du/dt + u . grad u + grad p - nu Lap u
  std::vector<Term> force_and_buoyancy() const;
  /// That, less gravity s.
  std::vector<Term> force() const;
  /// ds/dt + u . (grad s + background gradient) - kappa Lap s
  Term source() const;

  std::vector<Term> velocity;
  Term pressure;
  Term scalar;  ///< zero if there is none

 private:
  Term transport(Term field, double diffusivity) const;

  const Case& setup_;
};

}  // namespace ghostcell
