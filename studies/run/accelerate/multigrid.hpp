// Corrects a flow towards its steady state on coarser grids, with the time step as the smoother.
#pragma once

#include <cmath>
#include <memory>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

/// The steps that the flow should take on its own grid between two cycles.
inline constexpr int steps_per_cycle = 8;

struct Cycle {
  double residual = 0;   ///< the rms over the cells of the rates of change, over their scales
  double time = 0;       ///< for which the coarsest level followed the flow
  bool applied = false;  ///< false if a coarse level blew up. This object is then of no more use
};

struct CycleScales {
  double step = 0;
  double speed = 0;
  double scalar = 0;
};

/// The full approximation scheme. It keeps nothing from one cycle to the next. Collective.
template <int Dim>
class Multigrid {
 public:
  Multigrid(const Case& setup, Simulation<Dim>& simulation, int most_levels);
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;
  ~Multigrid();

  /// The coarse ones.
  int levels() const { return static_cast<int>(levels_.size()) - 1; }
  /// One V-cycle. The simulation's clock stands still.
  Cycle correct(const CycleScales& scales);

 private:
  struct Level;

  void descend(int level, double finer_step);
  int steps_on(int level) const;

  double courant_;
  double passage_ = HUGE_VAL;                   ///< the time that an inflow takes through the box
  std::vector<std::unique_ptr<Level>> levels_;  ///< the simulation's own first
};

}  // namespace ghostcell
