// The values of a few terms, point after point.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ghostcell/recon/basics.hpp"
#include "studies/case/exact/terms.hpp"

namespace ghostcell {

/// It outlives the terms' graph. A call recomputes only what depends on a variable that changed
/// since the last, so along a grid line most of the work is saved. Copies share that memory, and
/// so must stay on one thread at a time.
class TermEvaluator {
 public:
  explicit TermEvaluator(const std::vector<Term>& terms);

  /// One value for each term, valid until the next call.
  std::span<const double> operator()(const Vec<3>& x, double time) const;
  bool steady() const { return (variables_ & time_bit) == 0; }
  bool uniform() const { return (variables_ & ~time_bit) == 0; }

 private:
  struct Program;
  std::shared_ptr<Program> program_;
  unsigned variables_ = 0;
};

/// One term, worked out afresh at each call, so that threads may share it.
class StatelessTerm {
 public:
  explicit StatelessTerm(const Term& term) : nodes_(term.graph->nodes()) {
    nodes_.resize(term.node + 1);
  }

  double operator()(const Vec<3>& x, double time) const;

 private:
  std::vector<TermNode> nodes_;
};

}  // namespace ghostcell
