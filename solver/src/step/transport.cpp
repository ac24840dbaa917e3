#include "solver/src/step/transport.hpp"

#include "solver/src/step/odd_face_terms.hpp"
#include "solver/src/step/transport_stencils.hpp"
#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

/// A stage's numbers, ready for the loop.
template <int Dim>
struct TransportWeights {
  Pack gamma;
  Pack zeta;
  Pack length;
  PerAxis<Pack, Dim + 1> diffusion{};  ///< length times each field's diffusivity
  bool first;
  bool last;

  TransportWeights(const Flow<Dim>& flow, const Stage& stage)
      : gamma(broadcast(stage.gamma)),
        zeta(broadcast(stage.zeta)),
        length(broadcast(stage.length)),
        first(stage.zeta == 0),
        last(stage.last) {
    for (std::size_t k = 0; k < flow.transported.size(); ++k)
      diffusion[k] = length * flow.transported[k].diffusivity;
  }
};

/// Field k of the flow.
template <class Stencil, int Dim>
[[gnu::always_inline]] inline void transport_pack(const Place<Dim>& place, Flow<Dim>& flow, int k,
                                                  const Stencil& stencil,
                                                  const TransportWeights<Dim>& weights,
                                                  Lanes inactive) {
  Transported<Dim>& one = flow.transported[k];
  place.fetch(one.value, Stencil::reach * place.strides[0]);
  place.fetch(one.rhs);
  place.fetch(one.tendency);
  const auto [advection, laplacian] = stencil.rates(place, one.value);
  Pack change = weights.gamma * advection + weights.diffusion[k] * laplacian;
  if (k < Dim) change -= weights.length * stencil.gradient(place, flow.pressure, k);
  if (!weights.first) change += weights.zeta * place(one.tendency);
  if (!weights.last) place.put(one.tendency, advection);
  place.put(one.rhs, inactive ? Pack{} : change);
}

/// Of the first `Fields` fields.
template <class Stencil, int Fields, int Dim>
void transport_fields(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  for_each_pack_in_bands(
      mesh, mesh.layout.owned,
      [&, weights = TransportWeights(flow, stage)](const Place<Dim>& place) {
        place.fetch(flow.pressure, Stencil::reach * place.strides[0]);
        unrolled<Dim>([&](int a) {
          place.fetch(flow.face_velocity[a], a == row_axis ? 0 : place.strides[a]);
        });
        const Stencil stencil(place, mesh, flow);
        const Lanes inactive = place.has(mesh, cell_flag::inactive);
        unrolled<Fields>(
            [&](int k) { transport_pack(place, flow, k, stencil, weights, inactive); });
      });
}

template <class Stencil, int Dim>
void transport_all_fields(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage) {
  if (flow.has_scalar()) return transport_fields<Stencil, Dim + 1>(flow, mesh, stage);
  transport_fields<Stencil, Dim>(flow, mesh, stage);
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
  if (mesh.order == 2) {
    transport_all_fields<CompactStencil<Dim>>(flow, mesh, stage);
    mend_blind_transport(flow, mesh, stage);
  } else {
    transport_all_fields<WideStencil<Dim>>(flow, mesh, stage);
    transport_through_odd_faces(flow, mesh, stage);
  }
  upwind_at_walls(flow, mesh, stage);
}

template <int Dim>
double largest_advection_rate(const Flow<Dim>& flow, const Mesh<Dim>& mesh) {
  return largest_in_fluid(mesh, [&](const Place<Dim>& place) {
    Pack rate{};
    unrolled<Dim>([&](int a) {
      rate += magnitude(place(flow.transported[a].value)) * place.along[a]->inverse_width;
    });
    return rate;
  });
}

template void advect_and_diffuse(Flow<2>&, const Mesh<2>&, const Stage&);
template void advect_and_diffuse(Flow<3>&, const Mesh<3>&, const Stage&);
template double largest_advection_rate(const Flow<2>&, const Mesh<2>&);
template double largest_advection_rate(const Flow<3>&, const Mesh<3>&);

}  // namespace ghostcell
