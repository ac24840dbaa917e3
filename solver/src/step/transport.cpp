#include "solver/src/step/transport.hpp"

#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

template <int Dim>
[[gnu::always_inline]] inline void transport_pack(const Place<Dim>& place, const Flow<Dim>& flow,
                                                  const Mesh<Dim>& mesh, const Stage& stage,
                                                  Transported<Dim>& one, Pack pressure_gradient) {
  place.fetch(one.value, 1);
  place.fetch(one.rhs);
  place.fetch(one.tendency);
  const Pack centre = place(one.value);
  Pack outflow{};
  Pack laplacian{};
  unrolled<Dim>([&](int a) {
    const AxisMetrics& metrics = mesh.metrics[a];
    const Pack below = place(one.value, a, -1);
    const Pack above = place(one.value, a, 1);
    outflow +=
        place(metrics.inverse_width, a) * (place(flow.face_velocity[a], a, 1) * (centre + above) -
                                           place(flow.face_velocity[a]) * (centre + below));
    laplacian += place(metrics.laplace_above, a) * (above - centre) -
                 place(metrics.laplace_below, a) * (centre - below);
  });
  const Pack advection = -0.5 * outflow;
  Pack change =
      stage.gamma * advection + stage.length * (one.diffusivity * laplacian - pressure_gradient);
  if (stage.zeta != 0) change += stage.zeta * place(one.tendency);
  if (!stage.last) place.put(one.tendency, advection);
  place.put(one.rhs, place.has(mesh, cell_flag::inactive) ? Pack{} : change);
}

/// The kernel read the stored cell past each blind face; this swaps it for the wall's own value.
template <int Dim>
void mend_blind_transport(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for (const int k : mesh.blind_links) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    const AxisMetrics& metrics = mesh.metrics[link.axis()];
    const double outflow = link.direction() * flow.face_velocity[link.axis()][link.face()] *
                           metrics.inverse_width[link.index()];
    const double laplace = metrics.laplace(link.direction())[link.index()];
    for (Transported<Dim>& one : flow.transported) {
      const double misread = value_beyond(one, mesh, k) - one.value[link.beyond];
      one.add_explicit(link.inner, -0.5 * outflow * misread, stage);
      one.rhs[link.inner] += stage.length * one.diffusivity * laplace * misread;
    }
    flow.transported[link.axis()].rhs[link.inner] -=
        stage.length * blind_gradient_change(mesh, link, flow.pressure);
  }
}

template <int Dim>
void upwind_at_walls(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for (int k = 0; k < mesh.links.size(); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    const double conductance = link.owned ? upwind_conductance(flow, mesh, k) : 0;
    for (int a = 0; a < Dim && conductance > 0; ++a) {
      Transported<Dim>& one = flow.transported[a];
      const double jump = one.value[link.beyond] - one.value[link.inner];
      one.add_explicit(link.inner, conductance * jump / link.volume, stage);
    }
  }
}

}  // namespace

template <int Dim>
void advect_and_diffuse(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for (Transported<Dim>& one : flow.transported) one.begin_stage();
  for_each_pack(mesh.layout, mesh.layout.owned, [&, stage](const Place<Dim>& place) {
    place.fetch(flow.pressure, 1);
    unrolled<Dim>([&](int a) {
      place.fetch(flow.face_velocity[a], a == 0 ? 1 : 0);
      transport_pack(place, flow, mesh, stage, flow.transported[a],
                     cell_gradient(place, mesh.metrics[a], flow.pressure, a));
    });
  });
  if (flow.has_scalar()) {
    for_each_pack(mesh.layout, mesh.layout.owned, [&, stage](const Place<Dim>& place) {
      transport_pack(place, flow, mesh, stage, flow.scalar(), Pack{});
    });
  }
  mend_blind_transport(flow, mesh, stage);
  upwind_at_walls(flow, mesh, stage);
}

template <int Dim>
double largest_advection_rate(const Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  return largest_in_fluid(mesh, [&](const Place<Dim>& place) {
    Pack rate{};
    unrolled<Dim>([&](int a) {
      rate += magnitude(place(flow.transported[a].value)) * place(mesh.metrics[a].inverse_width, a);
    });
    return rate;
  });
}

template void advect_and_diffuse(Flow<2>&, const Mesh<2>&, const Stage&);
template void advect_and_diffuse(Flow<3>&, const Mesh<3>&, const Stage&);
template double largest_advection_rate(const Flow<2>&, const Mesh<2>&);
template double largest_advection_rate(const Flow<3>&, const Mesh<3>&);

}  // namespace ghostcell
