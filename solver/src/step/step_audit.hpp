// The balances of momentum and scalar over a whole step in which the walls were laid anew. The
// fluid's content is taken before that and at the step's end, so whatever the cells that changed
// their tags gained or lost must be in the loads too.
#pragma once

#include "solver/src/step/audit.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class StepAudit {
 public:
  using Values = PerAxis<double, Dim + 1>;  ///< of the transported fields

  explicit StepAudit(Stepper<Dim>& stepper) : stepper_(stepper) {}

  /// While the walls are still those of the last step.
  void begin_step(const Flow<Dim>& flow);
  /// Once the meter has the stage's loads.
  void end_stage(const Flow<Dim>& flow, const Stage& stage);
  /// From which the scalar is counted: its mean at the step's start.
  double scalar_level() const { return level_; }

  /// `loads` are the means over the step. `swept` is what the fluid gained besides, by filling the
  /// room that the walls left with their own values.
  Imbalances imbalances(const Flow<Dim>& flow, const std::vector<BodyLoad<Dim>>& loads,
                        const Values& swept);

 private:
  /// Their `storage` is the content itself, and they have no pressure.
  std::vector<FieldBudget<Dim>> budgets_now(const Flow<Dim>& flow,
                                            const FluidMeans<Dim>& means) const;

  Stepper<Dim>& stepper_;
  std::vector<FieldBudget<Dim>> at_start_;
  PerAxis<double, 2 * Dim>
      side_pressures_{};  ///< their force on this rank, as a mean over the step
  Vec<Dim> unfelt_;       ///< likewise, of all ranks
  double level_ = 0;
};

}  // namespace ghostcell
