// The pressure on the outflow sides: hydrostatic, so that along them its gradient balances the
// force and buoyancy. It is the least-squares fit to that over their faces, with a mean of zero.
#pragma once

#include <memory>

#include "solver/src/flow.hpp"

namespace ghostcell {

template <int Dim>
class OutflowPressure {
 public:
  OutflowPressure(const Problem<Dim>& problem, const Mesh<Dim>& mesh);
  ~OutflowPressure();

  /// Collective.
  void update(const Flow<Dim>& flow, double time, bool afresh);
  /// For each of this rank's cells at a side; empty if the pressure there is zero.
  const std::vector<double>& on_side(int side) const { return values_[side]; }

 private:
  struct Fit;

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  std::unique_ptr<Fit> fit_;
  PerAxis<std::vector<double>, 2 * Dim> values_;
  double time_ = 0;
};

}  // namespace ghostcell
