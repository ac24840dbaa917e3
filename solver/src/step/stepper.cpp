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
  for (const Stage& stage : rkw3_stages(time, dt, inverse_tau())) {
    advect_and_diffuse(flow, mesh(), stage);
    sources().add(flow, stage);
    if (subgrid) subgrid->add_fluxes(flow, stage);
    walls->flux_walls.correct_fluxes(flow, box.sources, stage);
    box.sources.set_time(mesh().flags, stage.end);
    if (motion) motion->after_explicit_terms(flow, stage);
    seconds.explicit_terms += watch.lap();

    set_boundary_time(flow, box, *walls, stage.end);
    walls->flux_walls.add_flux_change(flow, stage);
    walls->diffusion.advance(flow, stage);
    walls->flux_walls.fill_slivers(flow, walls->diffusion, stage);
    seconds.implicit_diffusion += watch.lap();

    fill_transported(flow, box, *walls, flow.transported.size(), false);
    seconds.ghost_fill += watch.lap();

    interpolate_to_faces(flow, mesh(), stage);
    if (motion) motion->after_interpolation(flow, stage);
    walls->mass_balance.plug_inlet_leaks(flow);
    project(flow, stage.length, watch);
    if (stage.last) walls->level.restore(flow.pressure);

    fill_transported(flow, box, *walls, Dim);
    fill_pressure(flow, box, *walls, stage.end, stage.last);
    flow.last_stage = stage;
    seconds.ghost_fill += watch.lap();
    if (motion) motion->after_stage(flow, stage);
    seconds.forces += watch.lap();
  }
  prepare_step(flow);
  seconds.explicit_terms += watch.lap();
}

template <int Dim>
void Stepper<Dim>::project(Flow<Dim>& flow, double length, Stopwatch& watch) {
  walls->mass_balance.impose_given_faces(flow);
  take_divergence(flow, mesh(), 1 / length);
  seconds.face_velocities += watch.lap();
  walls->poisson->solve(flow.increment);
  seconds.pressure += watch.lap();
  fill_increment(flow, box, *walls);
  seconds.ghost_fill += watch.lap();
  apply_increment(flow, mesh(), length);
  walls->mass_balance.impose_given_faces(flow);
  walls->mass_balance.return_defect(flow);
  seconds.correction += watch.lap();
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
         problem.viscosity / (box.domain.smallest_width * box.domain.smallest_width);
}

template struct Stepper<2>;
template struct Stepper<3>;

}  // namespace ghostcell
