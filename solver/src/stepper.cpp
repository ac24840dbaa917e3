#include "solver/src/stepper.hpp"

#include "solver/kernels/projection.hpp"
#include "solver/kernels/transport.hpp"

namespace ghostcell {
namespace {

/// The largest speed / width that a side or wall gives to the cell next to it.
template <int Dim>
double boundary_rate(const Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  double rate = 0;
  for (int a = 0; a < Dim; ++a) {
    const AxisTable& inverse_width = mesh.metrics[a].inverse_width;
    for (int side = 0; side < 2 * Dim; ++side) {
      const double* addend = flow.carried[a].sides[side].addends.now.data();
      for_each_section_cell(mesh.sides[side].box, [&](const Index<Dim>& cell) {
        rate = std::max(rate, std::abs(*addend++) / 2 * inverse_width[cell[a]]);
      });
    }
    for (std::size_t k = 0; k < mesh.links.size(); ++k) {
      const double speed = std::abs(flow.carried[a].at_links.now[k]);
      rate = std::max(rate, speed * inverse_width[mesh.links[k].cell[a]]);
    }
  }
  return rate;
}

}  // namespace

template <int Dim>
void Stepper<Dim>::advance(Flow<Dim>& flow, double time, double dt) {
  Stopwatch watch;
  for (const Stage& stage : rkw3_stages(time, dt)) {
    advect_and_diffuse(flow, mesh, stage);
    sources.add(flow, stage);
    if (subgrid) subgrid->add_fluxes(flow, stage);
    sources.set_time(stage.end);
    watch.lap(seconds.explicit_terms);

    boundaries.set_time(flow, stage.end);
    diffusion.advance(flow, stage);
    watch.lap(seconds.implicit_diffusion);

    boundaries.fill_carried(flow);
    watch.lap(seconds.ghost_fill);

    interpolate_to_faces(flow, mesh, stage);
    project(flow, stage.length, watch);

    boundaries.fill_velocity(flow);
    boundaries.fill_pressure(flow, stage.last);
    watch.lap(seconds.ghost_fill);
  }
  if (subgrid) subgrid->update_coefficients(flow);
  watch.lap(seconds.explicit_terms);
}

template <int Dim>
void Stepper<Dim>::project(Flow<Dim>& flow, double length, Stopwatch& watch) {
  take_divergence(flow, mesh, 1 / length);
  watch.lap(seconds.face_velocities);
  poisson->solve(flow.increment);
  watch.lap(seconds.pressure);
  boundaries.fill_increment(flow);
  watch.lap(seconds.ghost_fill);
  apply_increment(flow, mesh, length);
  watch.lap(seconds.correction);
}

template <int Dim>
double Stepper<Dim>::limiting_rate(const Flow<Dim>& flow, bool first_step) const {
  constexpr double per_buoyancy_frequency = 8;  // 30 steps to a wave at Courant 1.7
  constexpr double per_passage = 4;             // keeps the sponge stable, and a slow flow moving
  // nu dt / dx^2 stays near 100, past which Crank-Nicolson no longer damps what the walls stir.
  constexpr double per_diffusion = 1.0 / 60;
  const double diffusivity = std::max(problem.viscosity, flow.carried.back().diffusivity);
  const double advection = largest_advection_rate(flow, mesh);
  double rate = std::max(
      {advection, per_diffusion * diffusivity / (smallest_width * smallest_width),
       sources.acceleration_rate(flow), per_buoyancy_frequency * sources.buoyancy_frequency(flow),
       subgrid ? 2 * subgrid->stability_rate() : 0.0,
       per_passage * problem.reference_velocity / problem.reference_length});
  if (first_step) {
    const bool at_rest = mesh.layout.ranks.max(advection) == 0;
    const double guess = at_rest ? problem.reference_velocity / smallest_width : 0;
    rate = std::max({rate, boundary_rate(flow, mesh), guess});
  }
  return mesh.layout.ranks.max(rate);
}

template struct Stepper<2>;
template struct Stepper<3>;

}  // namespace ghostcell
