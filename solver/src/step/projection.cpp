#include "solver/src/step/projection.hpp"

#include "solver/src/walls/stencils.hpp"

namespace ghostcell {

template <int Dim>
void interpolate_to_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  const Field& p = flow.pressure;
  const Pack decay = broadcast(stage.decay);
  const Pack gain = broadcast(stage.gain);
  for_each_pack_in_bands(mesh, mesh.face_box(), [&, decay, gain](const Place<Dim>& place) {
    place.fetch(p, place.strides[0]);
    const Pack centre = place(p);
    unrolled<Dim>([&](int a) {
      const PackMetrics& metrics = *place.along[a];
      const Transported<Dim>& velocity = flow.transported[a];
      place.fetch(velocity.value);
      place.fetch(velocity.previous);
      place.fetch(flow.face_velocity[a]);
      const auto on_face = [&](const Field& field) {
        const Pack below = place(field, a, -1);
        return below - metrics.face_weight * (below - place(field));
      };
      const Pack plain = on_face(velocity.value);
      const Pack rhie_chow = place(flow.face_velocity[a]) - on_face(velocity.previous);
      const Pack under = place(p, a, -1);
      const Pack coupling = metrics.rhie_chow[0] * (under - place(p, a, -2)) +
                            metrics.rhie_chow[1] * (centre - under) -
                            metrics.rhie_chow[2] * (centre - place(p, a, 1));
      const Pack added = decay * rhie_chow + gain * coupling;
      place.put(flow.face_velocity[a],
                plain + (place.has(mesh, cell_flag::closed(a, -1)) ? Pack{} : added));
    });
  });
}

template <int Dim>
void take_divergence(Flow<Dim>& flow, const Mesh<Dim>& mesh, double scale) {
  for_each_pack(mesh, mesh.layout.owned, [&, scale](const Place<Dim>& place) {
    Pack divergence{};
    unrolled<Dim>([&](int a) {
      divergence += place.along[a]->inverse_width *
                    (place(flow.face_velocity[a], a, 1) - place(flow.face_velocity[a]));
    });
    place.put(flow.increment, place.has(mesh, cell_flag::inactive) ? Pack{} : scale * divergence);
  });
}

template <int Dim>
void apply_increment(Flow<Dim>& flow, const Mesh<Dim>& mesh, double length) {
  const Field& phi = flow.increment;
  for_each_pack(mesh, mesh.face_box(), [&, span = broadcast(length)](const Place<Dim>& place) {
    const Lanes inactive = place.has(mesh, cell_flag::inactive);
    const Pack increment = place(phi);
    place.fetch(phi, place.strides[0]);
    place.fetch(flow.pressure);
    place.put(flow.pressure, place(flow.pressure) + (inactive ? Pack{} : increment));
    unrolled<Dim>([&](int a) {
      const PackMetrics& metrics = *place.along[a];
      Field& face = flow.face_velocity[a];
      Field& centre = flow.transported[a].value;
      place.fetch(face);
      place.fetch(centre);
      const Pack down = span * (increment - place(phi, a, -1));
      const Pack up = span * (increment - place(phi, a, 1));
      place.put(face, place(face) - metrics.face_gradient * down);
      const Pack change = metrics.gradient_above * up - metrics.gradient_below * down;
      place.put(centre, place(centre) + (inactive ? Pack{} : change));
    });
  });
  for (const int k : mesh.blind_links) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    flow.transported[link.axis()].value[link.inner] -=
        length * blind_gradient_change(mesh, link, phi);
  }
}

template void interpolate_to_faces(Flow<2>&, const Mesh<2>&, const Stage&);
template void interpolate_to_faces(Flow<3>&, const Mesh<3>&, const Stage&);
template void take_divergence(Flow<2>&, const Mesh<2>&, double);
template void take_divergence(Flow<3>&, const Mesh<3>&, double);
template void apply_increment(Flow<2>&, const Mesh<2>&, double);
template void apply_increment(Flow<3>&, const Mesh<3>&, double);

}  // namespace ghostcell
