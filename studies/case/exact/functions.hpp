// The functions that a formula may call, each with its derivative.
#pragma once

#include <string_view>

namespace ghostcell {

class Formula;
class TermGraph;
struct Term;
struct ChainRule;

struct TermFunction {
  std::string_view name;
  double (*value)(double a, double b);  ///< a function of one argument ignores b
  Term (*derivative)(const ChainRule&);
};

/// Throws BadInput for a function that has no derivative.
Term term_of(const Formula& formula, TermGraph& graph);

/// Whether it is made of pieces, at whose joints the derivatives may jump.
bool is_piecewise(const Formula& formula);

}  // namespace ghostcell
