// What a flow has at one wall face. `k` is the face's place in Mesh::links.
#pragma once

#include <algorithm>

#include "ghostcell/recon/fill.hpp"
#include "solver/src/flow.hpp"
#include "solver/src/walls/mesh.hpp"

namespace ghostcell {

/// What a fluid cell should see beyond a wall face. Past a blind one, the stored cell belongs to
/// another wall, so the value is extrapolated along the grid line.
template <int Dim>
double value_beyond(const WallLink<Dim>& link, const Field& field, const WallValue& given) {
  if (!link.wall->blind()) return field[link.beyond];
  const double inner = field[link.inner];
  if (given.condition == Condition::neumann) return inner - given.value * link.normal_step();
  return inner + (given.value - inner) / std::max(link.wall->reach, 0.5);
}

/// The mean over the sliver between a wall face and the wall. At a flux wall it is the cell's own
/// value, and the sum of the two is conserved.
template <int Dim>
double value_in_sliver(const WallLink<Dim>& link, const Field& field, const WallValue& given) {
  const double inner = field[link.inner];
  if (given.condition == Condition::neumann) return inner;
  return ((inner + value_beyond(link, field, given)) / 2 + given.value) / 2;
}

template <int Dim>
WallValue given_at(const Transported<Dim>& one, const Mesh<Dim>& mesh, int k) {
  return {one.conditions[mesh.links[k].wall->body], one.at_links.now[k]};
}

template <int Dim>
double value_beyond(const Transported<Dim>& one, const Mesh<Dim>& mesh, int k) {
  return value_beyond(mesh.links[k], one.value, given_at(one, mesh, k));
}

/// Extrapolated from the face with the given slope.
template <int Dim>
double value_on_flux_wall(const Transported<Dim>& one, const Mesh<Dim>& mesh, int k) {
  const WallLink<Dim>& link = mesh.links[k];
  return (one.value[link.inner] + value_beyond(one, mesh, k)) / 2 -
         one.at_links.now[k] * dot(link.to_face, link.wall->normal);
}

/// The derivative across a wall face of an owned cell, out of the fluid, as the diffusion takes it.
template <int Dim>
double slope_to_wall(const Mesh<Dim>& mesh, int k, const Field& field, const WallValue& given) {
  const WallLink<Dim>& link = mesh.links[k];
  if (mesh.order == 4 && !link.wall->blind()) {
    return link.direction() * mesh.odd.faces[mesh.odd.of_links[k]].slope_of(field);
  }
  return (value_beyond(link, field, given) - field[link.inner]) / link.distance;
}

/// With order 4: what a wall face carries along its axis beyond its velocity times the mean of
/// ghost and cell. That is the cubic's flux, as far as viscosity keeps it stable.
template <int Dim>
double cubic_advection(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int field, int k,
                       const Stage& stage) {
  if (mesh.order == 2 || mesh.links[k].wall->blind()) return 0;
  const OddFace& face = mesh.odd.faces[mesh.odd.of_links[k]];
  const std::array velocity = face.values(flow.transported[face.axis].value);
  const std::array values = face.values(flow.transported[field].value);
  const double mean = OddFace::sum(face.linear, values);
  double flux = 0;
  for (int n = 0; n < 4; ++n) flux += face.value[n] * velocity[n] * (values[n] - mean);
  return stage.viscous_share * flux;
}

/// The derivative across a side, out of the domain, from the fluid cell at it.
template <int Dim>
double slope_to_side(const Mesh<Dim>& mesh, int side, const Field& field, Offset at) {
  const SideCells<Dim>& cells = mesh.sides[side];
  if (!mesh.odd.of_sides[side].empty()) {
    const auto k = std::ranges::lower_bound(cells.offsets, at) - cells.offsets.begin();
    return cells.direction * mesh.odd.faces[mesh.odd.of_sides[side][k]].slope_of(field);
  }
  const AxisMetrics& metrics = mesh.metrics[cells.axis];
  if (mesh.order == 2 || (mesh.odd.flags[cells.face(at)] & face_flag::odd(cells.axis)) != 0) {
    return (field[at + cells.outward] - field[at]) / mesh.grid()[cells.axis].width(cells.index());
  }
  const Offset stride = mesh.layout.strides[cells.axis];
  const int face = cells.index() + (cells.direction > 0 ? 1 : 0);
  double slope = 0;
  for (int k = -1; k <= 1; ++k) {
    const Offset above = cells.face(at) + k * stride;
    slope += metrics.wide_slope[k + 1][face] * (field[above] - field[above - stride]);
  }
  return cells.direction * slope;
}

/// The integral over a sliver. With order 4 it also has the leading error of the sum over the
/// cells.
template <int Dim>
double sliver_content(const Mesh<Dim>& mesh, int k, const Field& field, const WallValue& given) {
  const WallLink<Dim>& link = mesh.links[k];
  const double content = link.sliver() * value_in_sliver(link, field, given);
  if (mesh.order == 2 || given.condition == Condition::neumann) return content;
  double squares = 0;
  for (int a = 0; a < Dim; ++a) {
    squares += std::pow(mesh.metrics[a].width[link.cell[a]], 2) *
               (a == link.axis() ? 1 : -std::pow(link.wall->normal[a], 2));
  }
  return content + link.area * squares / 24 * slope_to_wall(mesh, k, field, given);
}

/// Its rate of change over the last stage.
template <int Dim>
double sliver_gain(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int field, int k) {
  if (flow.last_stage.length == 0) return 0;
  const Transported<Dim>& one = flow.transported[field];
  const WallValue now = given_at(one, mesh, k);
  return (sliver_content(mesh, k, one.value, now) -
          sliver_content(mesh, k, one.previous, {now.condition, one.at_links.before(k)})) /
         flow.last_stage.length;
}

/// slope_to_wall, at the middle of the last stage.
template <int Dim>
double mid_stage_slope(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int field, int k) {
  const Transported<Dim>& one = flow.transported[field];
  const WallValue now = given_at(one, mesh, k);
  const double slope = slope_to_wall(mesh, k, one.value, now);
  if (flow.last_stage.length == 0) return slope;
  return (slope + slope_to_wall(mesh, k, one.previous, {now.condition, one.at_links.before(k)})) /
         2;
}

/// The values in a link's cell and beyond it, at the middle of the last stage. The pressure belongs
/// to that time, and so does the flux that the diffusion step used.
template <int Dim>
std::pair<double, double> mid_stage_values(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int field,
                                           int k) {
  const Transported<Dim>& one = flow.transported[field];
  const WallLink<Dim>& link = mesh.links[k];
  const std::pair now(one.value[link.inner], value_beyond(one, mesh, k));
  if (flow.last_stage.length == 0) return now;
  const WallValue before{given_at(one, mesh, k).condition, one.at_links.before(k)};
  return {(now.first + one.previous[link.inner]) / 2,
          (now.second + value_beyond(link, one.previous, before)) / 2};
}

/// The volume flux out of the fluid.
template <int Dim>
double outflow(const Flow<Dim>& flow, const WallLink<Dim>& link) {
  return link.direction() * link.area * flow.face_velocity[link.axis()][link.face()];
}

template <int Dim>
Vec<Dim> wall_velocity(const Flow<Dim>& flow, int k) {
  Vec<Dim> velocity;
  for (int a = 0; a < Dim; ++a) velocity[a] = flow.transported[a].at_links.now[k];
  return velocity;
}

/// Central advection through a wall face feeds a wiggle where the boundary layer is much thinner
/// than a cell. Once the face's Reynolds number, relative to the wall, passes 8, this further
/// conductance, times the jump to the ghost, holds it there. Elsewhere it is zero.
template <int Dim>
double upwind_conductance(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int k) {
  const WallLink<Dim>& link = mesh.links[k];
  const Transported<Dim>& normal = flow.transported[link.axis()];
  const double speed =
      std::abs(flow.face_velocity[link.axis()][link.face()] - normal.at_links.now[k]);
  const double excess = (speed - 8 * normal.diffusivity / link.distance) / 2;
  return mesh.upwinds && excess > 0 && !link.wall->blind() ? link.area * excess : 0;
}

/// The volume flux that the wall itself gives the fluid.
template <int Dim>
double blown_in(const Flow<Dim>& flow, const Mesh<Dim>& mesh, int k) {
  return norm(mesh.links[k].wall_area) * dot(wall_velocity(flow, k), mesh.links[k].wall->normal);
}

}  // namespace ghostcell
