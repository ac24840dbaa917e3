#include "solver/src/step/projection.hpp"

#include "solver/src/step/odd_face_terms.hpp"
#include "solver/src/walls/stencils.hpp"

namespace ghostcell {

namespace {

/// The source of the Rhie-Chow term: the face's share of G p, less its own gradient.
template <int Order, int Dim>
[[gnu::always_inline]] inline Pack rhie_chow_source(const Place<Dim>& place, const Mesh<Dim>& mesh,
                                                    const Field& p, int a) {
  const auto jump = [&](int steps) { return place(p, a, steps) - place(p, a, steps - 1); };
  if constexpr (Order == 2) {
    const std::array<Pack, 3>& weights = place.along[a]->rhie_chow;
    return weights[0] * jump(-1) + weights[1] * jump(0) + weights[2] * jump(1);
  } else {
    // The fourth difference of the faces' gradients, or where that does not fit the second.
    const auto slope = [&](int steps) {
      return place(mesh.metrics[a].inverse_gap, a, steps) * jump(steps);
    };
    const Pack second = 0.25 * (slope(-1) + slope(1)) - 0.5 * slope(0);
    const Pack fourth = second + 0.125 * slope(0) - 0.0625 * (slope(-2) + slope(2));
    return flagged(&mesh.odd.flags[place.at], face_flag::narrow(a)) ? second : fourth;
  }
}

template <int Order, int Dim>
void interpolate_plain_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  const Pack decay = broadcast(stage.decay);
  const Pack gain = broadcast(stage.gain);
  for_each_pack_in_bands(mesh, mesh.face_box(), [&, decay, gain](const Place<Dim>& place) {
    place.fetch(flow.pressure, Order / 2 * place.strides[0]);
    unrolled<Dim>([&](int a) {
      const Transported<Dim>& velocity = flow.transported[a];
      const Offset ahead = Order == 4 && a == 0 ? place.strides[0] : 0;
      place.fetch(velocity.value, ahead);
      place.fetch(velocity.previous, ahead);
      place.fetch(flow.face_velocity[a]);
      const auto on_face = [&](const Field& field) {
        if constexpr (Order == 4) return wide_face_value(place, field, a);
        const Pack below = place(field, a, -1);
        return below - place.along[a]->face_weight * (below - place(field));
      };
      const Pack old = place(flow.face_velocity[a]);
      const Pack added = decay * (old - on_face(velocity.previous)) +
                         gain * rhie_chow_source<Order>(place, mesh, flow.pressure, a);
      Pack found =
          on_face(velocity.value) + (place.has(mesh, cell_flag::closed(a, -1)) ? Pack{} : added);
      if constexpr (Order == 4)
        found = flagged(&mesh.odd.flags[place.at], face_flag::odd(a)) ? old : found;
      place.put(flow.face_velocity[a], found);
    });
  });
}

}  // namespace

template <int Dim>
void interpolate_to_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  if (mesh.order == 2) return interpolate_plain_faces<2>(flow, mesh, stage);
  interpolate_plain_faces<4>(flow, mesh, stage);
  interpolate_to_odd_faces(flow, mesh, stage);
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
