// The pressure on the outflow sides: hydrostatic, so that along them its gradient balances the
// force and buoyancy. It is the least-squares fit to that over their faces, with a mean of zero.
#pragma once

#include <memory>

#include "solver/src/box/domain.hpp"
#include "solver/src/flow.hpp"

namespace ghostcell {

template <int Dim>
class OutflowPressure {
 public:
  OutflowPressure(const Problem<Dim>& problem, const Domain<Dim>& domain);
  ~OutflowPressure();

  /// To a halo that gives the outflows a pressure of zero. Collective.
  void add_to_halo(Flow<Dim>& flow, const CellFlags& flags, double time);

 private:
  struct Fit;

  void update(const Flow<Dim>& flow, const CellFlags& flags, double time);

  const Problem<Dim>& problem_;
  const Domain<Dim>& domain_;
  std::vector<int> outflows_;
  std::unique_ptr<Fit> fit_;    ///< none where nothing forces the fluid
  std::optional<double> time_;  ///< of the fit
};

}  // namespace ghostcell
