// A run, with what the laws of moving bodies ask of each of its steps. All is in reference scales.
#pragma once

#include "ghostcell/run/case.hpp"

namespace ghostcell::invariants {

struct ObservedBody {
  Vec<3> displacement;
  Vec<3> velocity;
  /// These are summed over the steps so far.
  Vec<3> impulse;
  double angular_impulse = 0;  ///< about z
  double heat = 0;
};

struct ObservedStep {
  double time = 0;
  std::vector<ObservedBody> bodies;
  double volume = 0;  ///< these are of the fluid
  Vec<3> momentum;
  double energy = 0;
  double work = 0;  ///< that the bodies have done on the fluid so far
  double dissipated = 0;
};

struct ObservedRun {
  std::vector<ObservedStep> steps;  ///< the first is the start
  std::vector<double> masses;       ///< of the free bodies
  std::vector<Vec<3>> velocities;   ///< in the fluid cells at the end, relative to the grid

  /// The first step that ends at this share of the run or later.
  const ObservedStep& at(double share) const;
};

/// Throws if the run does not reach its end.
ObservedRun observe_run(const Case& setup);

}  // namespace ghostcell::invariants
