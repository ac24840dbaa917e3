// Everything outside a rank's fluid cells: ghosts, halos and sides. All of these are collective.
#pragma once

#include "solver/src/box/box.hpp"
#include "solver/src/step/odd_face_terms.hpp"
#include "solver/src/walls/wall_part.hpp"

namespace ghostcell {

/// Evaluates the side and wall values anew where they vary, or everywhere with `afresh`.
template <int Dim>
void set_boundary_time(Flow<Dim>& flow, Box<Dim>& box, WallPart<Dim>& walls, double time,
                       bool afresh = false) {
  const bool walls_changed = walls.conditions.set_time(flow, time, afresh);
  if (walls_changed) walls.given_faces.set_time(flow, time);
  bool changed = walls_changed;
  for (int side = 0; side < 2 * Dim; ++side) {
    const bool has_slivers =
        box.problem.sides[side].type == SideType::inflow && walls.conditions.meets(side);
    if (!box.sides.set_time(flow, side, time, afresh || (walls_changed && has_slivers))) continue;
    if (has_slivers) walls.conditions.add_sliver_inflow(flow, side, time);
    changed = true;
  }
  if (changed) walls.given_faces.balance(flow);
}

/// Of the first `count` transported fields. See SideConditions::fill for `tangential`.
template <int Dim>
void fill_halos(Flow<Dim>& flow, Box<Dim>& box, const Mesh<Dim>& mesh, std::size_t count,
                bool tangential = true) {
  PerAxis<double*, Dim + 1> fields{};
  for (std::size_t k = 0; k < count; ++k) fields[k] = flow.transported[k].value.data();
  box.halo({fields.data(), count});
  box.sides.fill(flow, count, tangential);
  if (count > Dim) complete_scalar_halo(flow, mesh);
}

template <int Dim>
void fill_transported(Flow<Dim>& flow, Box<Dim>& box, WallPart<Dim>& walls, std::size_t count) {
  walls.conditions.fill(flow, 0, count);
  fill_halos(flow, box, walls.mesh, count);
}

/// No difference reads the halo of a side other than an outflow, so those need `all_sides`.
template <int Dim>
void fill_pressure_halo(Flow<Dim>& flow, Box<Dim>& box, const Mesh<Dim>& mesh, double time,
                        bool all_sides) {
  box.deep_halo(flow.pressure);
  box.sides.fill_pressure(flow.pressure, mesh.flags, all_sides);
  box.outflow_pressure.add_to_halo(flow, mesh.flags, time);
  if (mesh.order == 4) complete_pressure_halo(flow, box.problem, mesh, box.sources);
}

template <int Dim>
void fill_pressure(Flow<Dim>& flow, Box<Dim>& box, WallPart<Dim>& walls, double time,
                   bool all_sides) {
  walls.conditions.fill_pressure(flow);
  fill_pressure_halo(flow, box, walls.mesh, time, all_sides);
}

template <int Dim>
void fill_increment(Flow<Dim>& flow, Box<Dim>& box, WallPart<Dim>& walls) {
  walls.conditions.fill_increment(flow);
  box.halo(flow.increment);
  box.sides.fill_pressure(flow.increment, walls.mesh.flags, false);
}

}  // namespace ghostcell
