#include "solver/src/step/step_audit.hpp"

#include "solver/src/walls/integrals.hpp"
#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

/// Over this rank's cells and slivers.
template <int Dim>
double integral_of_given(const Mesh<Dim>& mesh, const CellValues& given) {
  if (given.cells.size() == 0) return 0;
  double sum = integral_over_cells<1>(
      mesh, [&](const Place<Dim>& place) { return std::array{place(given.cells)}; })[0];
  for (const WallLink<Dim>& link : mesh.links)
    sum += link.owned ? link.sliver() * given[link.inner] : 0;
  return sum;
}

}  // namespace

template <int Dim>
std::vector<FieldBudget<Dim>> StepAudit<Dim>::budgets_now(const Flow<Dim>& flow,
                                                          const FluidMeans<Dim>& means) const {
  const Mesh<Dim>& mesh = stepper_.mesh();
  const SourceValues<Dim>& sources = stepper_.box.sources;
  const auto given = [&](int field) -> const CellValues& {
    return field < Dim ? sources.force(field) : sources.given_scalar_source();
  };
  std::vector<FieldBudget<Dim>> budgets(flow.transported.size());
  add_side_fluxes(budgets, flow, mesh, level_, false);
  add_sponges(budgets, flow, stepper_);
  for (int field = 0; field < budgets.size(); ++field)
    budgets[field].sources = integral_of_given(mesh, given(field));
  sum_records(mesh.layout.ranks, budgets);
  const ScalarModel<Dim> none;
  const ScalarModel<Dim>& scalar = stepper_.problem.scalar ? *stepper_.problem.scalar : none;
  for (int field = 0; field < budgets.size(); ++field) {
    const double uniform = given(field).cells.size() == 0 ? given(field).uniform : 0;
    const double coupled = field < Dim ? scalar.gravity[field] * means.scalar
                                       : -dot(scalar.background_gradient, means.velocity);
    budgets[field].sources += means.volume * (uniform + coupled);
    budgets[field].storage =
        means.volume * (field < Dim ? means.velocity[field] : means.scalar - level_);
  }
  return budgets;
}

template <int Dim>
void StepAudit<Dim>::begin_step(const Flow<Dim>& flow) {
  const FluidMeans<Dim> means = fluid_means(stepper_.mesh(), flow, stepper_.walls->conditions);
  level_ = means.scalar;
  at_start_ = budgets_now(flow, means);
}

template <int Dim>
void StepAudit<Dim>::end_stage(const Flow<Dim>& flow, const Stage& stage) {
  if (stage.zeta == 0) {
    side_pressures_ = {};
    unfelt_ = {};
  }
  const double share = stage.length / stage.step;
  const LoadMeter<Dim>& meter = stepper_.walls->meter;
  unfelt_ += share * meter.unfelt_force();
  for (int side = 0; side < 2 * Dim; ++side)
    side_pressures_[side] += share * side_pressure_force(flow, stepper_, side, meter.reference());
}

/// All but the pressure changes smoothly, and is taken by the trapezoidal rule.
template <int Dim>
Imbalances StepAudit<Dim>::imbalances(const Flow<Dim>& flow,
                                      const std::vector<BodyLoad<Dim>>& loads,
                                      const Values& swept) {
  const double dt = flow.last_stage.step;
  const FluidMeans<Dim> means = fluid_means(stepper_.mesh(), flow, stepper_.walls->conditions);
  const std::vector<FieldBudget<Dim>> at_end = budgets_now(flow, means);
  PerAxis<double, 2 * Dim> pressures = side_pressures_;
  stepper_.mesh().layout.ranks.sum(pressures);
  std::vector<FieldBudget<Dim>> budgets = last_stage_budgets(flow, stepper_);  // for their scales
  for (int field = 0; field < budgets.size(); ++field) {
    const FieldBudget<Dim>& start = at_start_[field];
    const FieldBudget<Dim>& end = at_end[field];
    FieldBudget<Dim>& budget = budgets[field];
    budget.storage = (start.storage - end.storage + swept[field]) / dt;
    budget.sources = (start.sources + end.sources) / 2;
    if (field < Dim) budget.sources -= means.volume * flow.frame_acceleration[field];
    budget.sponge = (start.sponge + end.sponge) / 2;
    budget.advection = (start.advection + end.advection) / 2;
    for (int side = 0; side < 2 * Dim; ++side) {
      budget.diffusion[side] = (start.diffusion[side] + end.diffusion[side]) / 2;
      budget.pressure[side] = side / 2 == field ? pressures[side] : 0;
    }
  }
  return weigh_budgets(flow, stepper_, budgets, loads, unfelt_);
}

template class StepAudit<2>;
template class StepAudit<3>;

}  // namespace ghostcell
