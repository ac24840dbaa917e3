#include "solver/src/step/start.hpp"

#include "solver/src/step/projection.hpp"

namespace ghostcell {
namespace {

template <int Dim>
void set_initial_cells(Flow<Dim>& flow, const Problem<Dim>& problem, const Mesh<Dim>& mesh) {
  const int inflow = first_inflow(problem);
  for_each_fluid_cell(mesh, [&](const Index<Dim>& cell, Offset at) {
    const Vec<Dim> x = mesh.grid().centre(cell);
    const Vec<Dim> velocity =
        problem.initial_velocity || inflow < 0
            ? problem.initial_velocity(x, 0)
            : problem.sides[inflow].velocity(point_on_side(mesh.grid(), x, inflow), 0);
    for (int a = 0; a < Dim; ++a) flow.transported[a].value[at] = velocity[a];
    flow.pressure[at] = problem.initial_pressure(x, 0);
    if (problem.scalar) flow.scalar().value[at] = problem.scalar->initial(x, 0);
  });
}

/// Leaves in the face velocities the part of the force and buoyancy that p does not balance.
template <int Dim>
void put_imbalance_on_faces(Flow<Dim>& flow, const Problem<Dim>& problem, const Mesh<Dim>& mesh) {
  for (int a = 0; a < Dim; ++a) {
    const AxisMetrics& metrics = mesh.metrics[a];
    CellBox<Dim> faces = mesh.layout.owned;
    ++faces.end[a];
    for_each_section_cell(faces, [&](const Index<Dim>& cell) {
      const Offset at = mesh.layout.offset(cell);
      const Offset under = at - mesh.layout.strides[a];
      const double inverse_distance = metrics.face_gradient[cell[a]];
      flow.face_velocity[a][at] = 0;
      if (inverse_distance == 0 || (!mesh.active(at) && !mesh.active(under))) return;
      Vec<Dim> x = mesh.grid().centre(cell);
      x[a] =
          mesh.grid()[a].node(mesh.grid()[a].periodic() ? mesh.grid()[a].wrap(cell[a]) : cell[a]);
      double force = driving_force(problem, x, 0)[a];
      if (problem.scalar) {
        const Field& scalar = flow.scalar().value;
        force += problem.scalar->gravity[a] *
                 std::lerp(scalar[under], scalar[at], metrics.face_weight[cell[a]]);
      }
      flow.face_velocity[a][at] =
          (mesh.order == 2 ? force : force * inverse_distance / metrics.inverse_gap[cell[a]]) -
          inverse_distance * (flow.pressure[at] - flow.pressure[under]);
    });
  }
  for (const int k : mesh.given_links) {
    flow.face_velocity[mesh.links[k].axis()][mesh.links[k].face()] = 0;
  }
}

/// Without its hydrostatic pressure, a fluid at rest would be stirred by the first step.
template <int Dim>
void balance_pressure(Flow<Dim>& flow, Stepper<Dim>& stepper) {
  restore_boundaries(flow, stepper, 0);
  put_imbalance_on_faces(flow, stepper.problem, stepper.mesh());
  take_divergence(flow, stepper.mesh(), 1);
  stepper.walls->poisson->solve(flow.increment);
  for_each_fluid_cell(stepper.mesh(), [&](const Index<Dim>&, Offset at) {
    flow.pressure[at] += flow.increment[at];
  });
}

}  // namespace

template <int Dim>
void start_from_problem(Flow<Dim>& flow, Stepper<Dim>& stepper) {
  const Problem<Dim>& problem = stepper.problem;
  set_initial_cells(flow, problem, stepper.mesh());
  if (is_forced(problem) && !problem.initial_pressure) balance_pressure(flow, stepper);
  start_from_fluid_cells(flow, stepper);
}

template <int Dim>
void start_from_fluid_cells(Flow<Dim>& flow, Stepper<Dim>& stepper) {
  const Mesh<Dim>& mesh = stepper.mesh();
  for (Offset at = 0; at < mesh.layout.size; ++at) {
    if (mesh.active(at)) continue;
    for (Transported<Dim>& one : flow.transported) one.value[at] = 0;
    flow.pressure[at] = 0;
  }
  restore_boundaries(flow, stepper, 0);
  stepper.find_face_velocities(flow, Stage{});
  // The potential of this projection is an impulse, and no part of the pressure.
  Field& spare = flow.transported[0].tendency;
  std::swap(flow.pressure, spare);
  Stopwatch watch;
  stepper.project(flow, 1, watch);
  std::swap(flow.pressure, spare);
  for (Transported<Dim>& one : flow.transported) std::fill_n(one.tendency.data(), spare.size(), 0);
  stepper.walls->level.restore(flow.pressure);
  restore_boundaries(flow, stepper, 0);
  stepper.seconds = {};
}

template <int Dim>
void restore_boundaries(Flow<Dim>& flow, Stepper<Dim>& stepper, double time) {
  Box<Dim>& box = stepper.box;
  WallPart<Dim>& walls = *stepper.walls;
  keep_rates(flow);
  box.sources.set_time(walls.mesh.flags, time, true);
  set_boundary_time(flow, box, walls, time, true);
  fill_transported(flow, box, walls, flow.transported.size());
  fill_pressure(flow, box, walls, time, true);
  stepper.prepare_step(flow);
  flow.last_stage = {};
}

template <int Dim>
void restore_halos(Flow<Dim>& flow, Stepper<Dim>& stepper, double time) {
  Box<Dim>& box = stepper.box;
  keep_rates(flow);
  box.sources.set_time(stepper.mesh().flags, time, true);
  set_boundary_time(flow, box, *stepper.walls, time, true);
  fill_halos(flow, box, stepper.mesh(), flow.transported.size());
  fill_pressure_halo(flow, box, stepper.mesh(), time, true);
  stepper.prepare_step(flow);
  flow.last_stage = {};
}

template void restore_halos(Flow<2>&, Stepper<2>&, double);
template void restore_halos(Flow<3>&, Stepper<3>&, double);
template void start_from_problem(Flow<2>&, Stepper<2>&);
template void start_from_problem(Flow<3>&, Stepper<3>&);
template void start_from_fluid_cells(Flow<2>&, Stepper<2>&);
template void start_from_fluid_cells(Flow<3>&, Stepper<3>&);
template void restore_boundaries(Flow<2>&, Stepper<2>&, double);
template void restore_boundaries(Flow<3>&, Stepper<3>&, double);

}  // namespace ghostcell
