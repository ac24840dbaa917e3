// The balances of mass, momentum and scalar over the whole domain. They are summed from the fields
// and the sides, and take the bodies' loads as they are reported, so they check those too.
#pragma once

#include "solver/src/step/stepper.hpp"

namespace ghostcell {

/// The rates at which one transported field's content grows. They should add up to zero.
template <int Dim>
struct FieldBudget {
  double storage = 0;  ///< minus the growth itself
  double sources = 0;
  double sponge = 0;
  double advection = 0;
  PerAxis<double, 2 * Dim> diffusion{};
  PerAxis<double, 2 * Dim> pressure{};
  double unsigned_rates = 0;  ///< of storage and sources, cell by cell
  double resolvable = 0;      ///< a rate that stands well clear of round-off

  std::vector<double> terms() const {
    std::vector<double> all{storage, sources, sponge, advection};
    all.insert(all.end(), diffusion.begin(), diffusion.end());
    all.insert(all.end(), pressure.begin(), pressure.end());
    return all;
  }
};

/// These three add up this rank's share. The scalar is advected from `level`, and diffusion is that
/// at the last stage's middle or else at its end.
template <int Dim>
void add_side_fluxes(std::vector<FieldBudget<Dim>>& budgets, const Flow<Dim>& flow,
                     const Mesh<Dim>& mesh, double level, bool mid_stage);
template <int Dim>
void add_sponges(std::vector<FieldBudget<Dim>>& budgets, const Flow<Dim>& flow,
                 const Stepper<Dim>& stepper);
template <int Dim>
double side_pressure_force(const Flow<Dim>& flow, const Stepper<Dim>& stepper, int side,
                           double reference);

/// For each transported field; none before the first step. Collective, like all that follows.
template <int Dim>
std::vector<FieldBudget<Dim>> last_stage_budgets(const Flow<Dim>& flow, Stepper<Dim>& stepper);

/// Sets the loads against them; with none, it gives only the balance of mass. `push` is
/// LoadMeter::unfelt_force.
template <int Dim>
Imbalances weigh_budgets(const Flow<Dim>& flow, const Stepper<Dim>& stepper,
                         const std::vector<FieldBudget<Dim>>& budgets,
                         const std::vector<BodyLoad<Dim>>& loads, const Vec<Dim>& push);

}  // namespace ghostcell
