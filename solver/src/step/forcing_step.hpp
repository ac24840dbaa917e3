// The step that follows the given values in time. They are black boxes, so they are sampled ahead.
#pragma once

#include <functional>
#include <vector>

#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// Every rank finds the same step, from the time alone.
class ForcingStep {
 public:
  template <int Dim>
  ForcingStep(const Problem<Dim>& problem, const Walls<Dim>& walls);

  bool varies_after(double time) const;
  /// The longest step up to `wanted` that gives smooth changes about 32 steps to a period.
  double smooth(double time, double wanted) const;
  /// As well, it is short where a jump or pulse lies within it: down to `shortest_at_jump`.
  /// `last` is the step before, or 0.
  double sharp(double time, double wanted, double shortest_at_jump, double last) const;

 private:
  /// One given quantity, at the few points where it changes most.
  struct Signal {
    std::function<Vec<3>(int point, double time)> value;
    int points = 0;
    double varies_until = 0;
  };

  template <int Dim, class T>
  void watch(const Problem<Dim>& problem, const Given<Dim, T>& given,
             const std::vector<Vec<Dim>>& places);
  template <int Dim>
  void watch_path(const Motion<Dim>& motion);
  bool follows(const Signal& signal, double time, double step, bool heed_jumps) const;

  double passage_;  ///< L / U
  std::vector<Signal> signals_;
};

}  // namespace ghostcell
