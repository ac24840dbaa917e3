#include "solver/src/step/odd_face_terms.hpp"

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {
namespace {

using FourValues = std::array<double, 4>;

/// The advective flux is the sum of these times a field's values.
FourValues carrying_weights(const OddFace& face, double face_velocity, const FourValues& v) {
  FourValues weights{};
  if (face.advection == OddFace::Advection::wide) {
    const double across = (v[1] + v[2]) / 3;
    const double lower = -(v[0] + v[2]) / 24;
    const double upper = -(v[1] + v[3]) / 24;
    weights = {lower, across + upper, across + lower, upper};
  } else if (face.advection == OddFace::Advection::product) {
    for (int k = 0; k < 4; ++k) weights[k] = face.value[k] * v[k];
  }
  const double rest = face_velocity - (weights[0] + weights[1] + weights[2] + weights[3]);
  for (int k = 0; k < 4; ++k) weights[k] += rest * face.linear[k];
  return weights;
}

}  // namespace

template <int Dim>
void transport_through_odd_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for (const OddFace& face : mesh.odd.faces) {
    const FourValues carrying = carrying_weights(face, flow.face_velocity[face.axis][face.at],
                                                 face.values(flow.transported[face.axis].value));
    const bool blind = face.link >= 0 && mesh.links[face.link].wall->blind();
    for (int f = 0; f < std::ssize(flow.transported); ++f) {
      Transported<Dim>& one = flow.transported[f];
      FourValues values = face.values(one.value);
      if (blind)
        values[mesh.links[face.link].direction() > 0 ? 1 : 0] = value_beyond(one, mesh, face.link);
      const double advected =
          OddFace::sum(carrying, values) +
          (face.link >= 0 && f < Dim ? cubic_advection(flow, mesh, f, face.link, stage) : 0);
      const double stress = one.diffusivity * OddFace::sum(face.slope, values) -
                            (f == face.axis ? face.pressure(flow.pressure) : 0);
      for (const int k : {0, 1}) {
        if (face.shares[k] == 0) continue;
        const Offset at = k == 0 ? face.at - mesh.layout.strides[face.axis] : face.at;
        const double share = k == 0 ? -face.shares[k] : face.shares[k];
        one.add_explicit(at, share * advected, stage);
        one.rhs[at] -= stage.length * share * stress;
      }
    }
  }
}

template <int Dim>
void balance_lone_cells(Flow<Dim>& flow, const Mesh<Dim>& mesh, const SourceValues<Dim>& sources,
                        const Stage& stage) {
  for (const OddFace& face : mesh.odd.faces) {
    if (face.force_arm == 0) continue;
    const Offset at = face.cells[0];
    const double rise = face.force_arm * sources.acceleration(flow, at)[face.axis];
    flow.transported[face.axis].add_explicit(at, (face.shares[1] - face.shares[0]) * rise, stage);
  }
}

// The face after a wall has two cubics: through the ghost, and through fluid cells alone. The first
// is the stable one in a thin boundary layer, and the second in creeping flow, so they are blended.
// After a side, only the second is.
// Each needs its own sign of the Rhie-Chow source to answer the pressure like an inner face.
template <int Dim>
void interpolate_to_odd_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for (const OddFace& face : mesh.odd.faces) {
    const Transported<Dim>& velocity = flow.transported[face.axis];
    double& found = flow.face_velocity[face.axis][face.at];
    if (face.at_boundary) {
      found = OddFace::sum(face.linear, face.values(velocity.value));
      continue;
    }
    const bool at_side = face.advection == OddFace::Advection::product;
    const double viscous = !face.lopsided ? 0 : at_side ? 1 : stage.viscous_share;
    const auto on_face = [&](const Field& field) {
      return viscous * face.of_cells(face.from_cells, field) +
             (1 - viscous) * OddFace::sum(face.value, face.values(field));
    };
    found = on_face(velocity.value) + stage.decay * (found - on_face(velocity.previous)) +
            stage.gain * (1 - 2 * viscous) * face.of_cells(face.rhie_chow, flow.pressure);
  }
}

template <int Dim>
void complete_scalar_halo(Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  Transported<Dim>& scalar = flow.scalar();
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh.sides[side];
    const SideRule& rule = scalar.sides[side];
    for (std::size_t k = 0; rule.factor > 0 && k < mesh.odd.of_sides[side].size(); ++k) {
      if (mesh.odd.of_sides[side][k] < 0) continue;
      const OddFace& face = mesh.odd.faces[mesh.odd.of_sides[side][k]];
      const Offset halo = cells.offsets[k] + cells.outward;
      const double wanted = cells.direction * rule.addends.now[k] *
                            mesh.metrics[cells.axis].inverse_width[cells.index()];
      const auto own = std::ranges::find(face.nodes, std::array{halo, cells.offsets[k]});
      scalar.value[halo] +=
          2 * (wanted - face.slope_of(scalar.value)) / face.slope[own - face.nodes.begin()];
    }
  }
}

template <int Dim>
void complete_pressure_halo(Flow<Dim>& flow, const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                            const SourceValues<Dim>& sources) {
  Field& p = flow.pressure;
  const bool forced = is_forced(problem) || norm(flow.frame_acceleration) > 0;
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh.sides[side];
    const Offset out = cells.outward;
    const Axis& axis = mesh.grid()[cells.axis];
    const double near = cells.direction * axis.width(cells.index());
    const double far = 2 * near + cells.direction * axis.width(cells.index() - cells.direction);
    for (std::size_t k = 0; k < cells.offsets.size(); ++k) {
      const Offset at = cells.offsets[k];
      if (!mesh.active(at)) continue;
      if (!mesh.odd.of_sides[side].empty()) {
        p[at + out] = 2 * mesh.odd.faces[mesh.odd.of_sides[side][k]].pressure(p) - p[at];
      } else if (problem.sides[side].type == SideType::outflow) {
        p[at + 2 * out] = p[at + out] + p[at] - p[at - out];
      } else {
        const double slope = forced ? sources.acceleration(flow, at)[cells.axis] : 0;
        p[at + out] = p[at] + near * slope;
        p[at + 2 * out] = p[at - out] + far * slope;
      }
    }
  }
}

template void transport_through_odd_faces(Flow<2>&, const Mesh<2>&, const Stage&);
template void transport_through_odd_faces(Flow<3>&, const Mesh<3>&, const Stage&);
template void balance_lone_cells(Flow<2>&, const Mesh<2>&, const SourceValues<2>&, const Stage&);
template void balance_lone_cells(Flow<3>&, const Mesh<3>&, const SourceValues<3>&, const Stage&);
template void interpolate_to_odd_faces(Flow<2>&, const Mesh<2>&, const Stage&);
template void interpolate_to_odd_faces(Flow<3>&, const Mesh<3>&, const Stage&);
template void complete_scalar_halo(Flow<2>&, const Mesh<2>&);
template void complete_scalar_halo(Flow<3>&, const Mesh<3>&);
template void complete_pressure_halo(Flow<2>&, const Problem<2>&, const Mesh<2>&,
                                     const SourceValues<2>&);
template void complete_pressure_halo(Flow<3>&, const Problem<3>&, const Mesh<3>&,
                                     const SourceValues<3>&);

}  // namespace ghostcell
