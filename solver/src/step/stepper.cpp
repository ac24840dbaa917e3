#include "solver/src/step/stepper.hpp"

#include "solver/src/step/projection.hpp"
#include "solver/src/step/transport.hpp"

namespace ghostcell {
namespace {

template <int Dim>
void clear_wall_values(Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  for (Transported<Dim>& one : flow.transported) one.at_links = BoundaryNumbers(mesh.links.size());
}

}  // namespace

template <int Dim>
Stepper<Dim>::Stepper(const Problem<Dim>& given, Walls<Dim> laid, const Layout<Dim>& layout)
    : problem(given), box(given, layout, make_box_poisson(given, laid, layout)) {
  Transfers<Dim> stencil_cells = stencil_transfers(laid, layout.decomposition);
  walls = std::make_unique<WallPart<Dim>>(box, std::move(laid), std::move(stencil_cells));
  if (problem.subgrid.kind != SubgridModel::Kind::none) {
    subgrid = std::make_unique<Subgrid<Dim>>(problem, mesh());
  }
}

template <int Dim>
Flow<Dim> Stepper<Dim>::make_flow() const {
  Flow<Dim> flow = box.sides.make_flow();
  clear_wall_values(flow, mesh());
  return flow;
}

template <int Dim>
std::unique_ptr<WallPart<Dim>> Stepper<Dim>::replace_walls(Flow<Dim>& flow, Walls<Dim> laid,
                                                           double time) {
  const Layout<Dim>& layout = box.domain.layout;
  Transfers<Dim> stencil_cells = stencil_transfers(laid, layout.decomposition);
  const Index<Dim> halo = stencil_halo(stencil_cells, layout.decomposition, layout.ranks.rank());
  double beyond = 0;
  for (int a = 0; a < Dim; ++a) beyond += halo[a] > layout.owned.begin[a] - layout.stored.begin[a];
  if (layout.ranks.max(beyond) > 0) {
    throw SolveFailed("a moving wall's stencils reach past the ranks' halos; use fewer ranks");
  }
  keep_rates(flow);
  auto replaced = std::exchange(
      walls,
      std::make_unique<WallPart<Dim>>(box, std::move(laid), std::move(stencil_cells), walls.get()));
  if (subgrid) subgrid->use(mesh());
  clear_wall_values(flow, mesh());
  walls->conditions.renew();
  set_boundary_time(flow, box, *walls, time);
  flow.last_stage = {};
  return replaced;
}

template <int Dim>
void Stepper<Dim>::advance(Flow<Dim>& flow, double time, double dt, StageObserver<Dim>* motion) {
  Stopwatch watch;
  for (const Stage& stage : rkw3_stages(time, dt, inverse_tau(), viscous_rate())) {
    walls->given_faces.note_lag(flow);
    walls->diffusion.predict(flow, stage);
    add_explicit_terms(flow, stage);
    if (motion) motion->after_explicit_terms(flow, stage);
    seconds.explicit_terms += watch.lap();

    set_boundary_time(flow, box, *walls, stage.end);
    walls->diffusion.advance(flow, stage);
    seconds.implicit_diffusion += watch.lap();

    find_face_velocities(flow, stage);
    project(flow, stage.length, watch);
    flow.end_stage(stage);
    fill_boundaries(flow, stage);
    seconds.ghost_fill += watch.lap();
    if (motion) motion->after_stage(flow, stage);
    seconds.forces += watch.lap();
  }
  prepare_step(flow);
  seconds.explicit_terms += watch.lap();
}

template <int Dim>
void Stepper<Dim>::add_explicit_terms(Flow<Dim>& flow, const Stage& stage) {
  advect_and_diffuse(flow, mesh(), stage);
  sources().add(flow, stage);
  if (subgrid) subgrid->add_fluxes(flow, stage);
  walls->flux_walls.correct_fluxes(flow, box.sources, stage);
  box.sources.set_time(mesh().flags, stage.end);
}

template <int Dim>
void Stepper<Dim>::find_face_velocities(Flow<Dim>& flow, const Stage& stage) {
  std::optional<InterpolatedFaces<Dim>>& interpolated = walls->interpolated_faces;
  if (interpolated || problem.order == 4) walls->conditions.fill(flow, 0, Dim);
  if (interpolated) interpolated->before_interpolation(flow);
  fill_halos(flow, box, mesh(), Dim, false);
  interpolate_to_faces(flow, mesh(), stage);
  walls->pressure.mend_opposite_faces(flow, stage);
  walls->given_faces.measure(flow, stage);
  walls->given_faces.impose(flow);
  if (interpolated) interpolated->after_interpolation(flow, stage);
}

template <int Dim>
void Stepper<Dim>::project(Flow<Dim>& flow, double length, Stopwatch& watch) {
  take_divergence(flow, mesh(), 1 / length);
  seconds.face_velocities += watch.lap();
  walls->poisson->solve(flow.increment);
  seconds.pressure += watch.lap();
  fill_increment(flow, box, *walls);
  seconds.ghost_fill += watch.lap();
  apply_increment(flow, mesh(), length);
  walls->given_faces.impose(flow);
  if (walls->interpolated_faces) walls->interpolated_faces->after_projection(flow);
  seconds.correction += watch.lap();
}

/// The pressure's ghosts read the scalar's, and then have the last word on the velocity.
template <int Dim>
void Stepper<Dim>::fill_boundaries(Flow<Dim>& flow, const Stage& stage) {
  walls->pressure.note_projected_slopes(flow);
  if (stage.last) walls->level.restore(flow.pressure);
  if (flow.has_scalar()) walls->conditions.fill(flow, Dim, Dim + 1);
  fill_pressure(flow, box, *walls, stage.end, stage.last);
  walls->pressure.complete_gradients(flow, stage);
  walls->conditions.fill(flow, 0, Dim);
  fill_halos(flow, box, mesh(), flow.transported.size());
}

template <int Dim>
void Stepper<Dim>::prepare_step(const Flow<Dim>& flow) {
  if (subgrid) subgrid->update_coefficients(flow);
  std::array found{largest_advection_rate(flow, mesh()), sources().buoyancy_frequency(flow)};
  mesh().layout.ranks.max(found);
  rates = {found[0], found[1]};
}

template <int Dim>
double Stepper<Dim>::inverse_tau() const {
  // Of the time in which the flow crosses a cell. The term damps the finest eddies, which in a
  // large-eddy simulation is the model's job.
  const double tau_in_crossings = subgrid ? 0.1 : 0.4;
  return std::max(rates.advection, per_buoyancy_frequency * rates.buoyancy) / tau_in_crossings +
         viscous_rate();
}

template struct Stepper<2>;
template struct Stepper<3>;

}  // namespace ghostcell
