#include "solver/src/step/subgrid.hpp"

#include "solver/src/step/dynamic_procedure.hpp"
#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

/// The dynamic C_s is clipped to between zero and this.
constexpr double largest_dynamic_constant = 0.3;

/// d/dx (factor * eddy * dq/dx + extra) along one axis, with no flux through a closed face.
template <int Dim>
Pack eddy_flux_divergence(const Place<Dim>& place, const Mesh<Dim>& mesh, int axis,
                          const Field& transported, const Field& eddy, double factor,
                          const Field* extra) {
  const AxisMetrics& metrics = mesh.metrics[axis];
  const auto flux = [&](int above) {
    const auto on_face = [&](const Field& field) {
      const Pack under = place(field, axis, above - 1);
      return under + place(metrics.face_weight, axis, above) * (place(field, axis, above) - under);
    };
    Pack sum = factor * on_face(eddy) * place(metrics.face_gradient, axis, above) *
               (place(transported, axis, above) - place(transported, axis, above - 1));
    if (extra != nullptr) sum += on_face(*extra);
    return place.has(mesh, cell_flag::closed(axis, 2 * above - 1)) ? Pack{} : sum;
  };
  return place(metrics.inverse_width, axis) * (flux(1) - flux(0));
}

}  // namespace

template <int Dim>
Subgrid<Dim>::Subgrid(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : model_(problem.subgrid),
      mesh_(&mesh),
      halo_(halo_exchange(mesh.grid(), mesh.layout, 1)),
      viscosity_(mesh.layout.make_field()),
      cross_stress_(mesh.layout.make_field()) {
  if (problem.scalar) diffusivity_ = mesh.layout.make_field();
  for (int a = 0; a < Dim; ++a) {
    width_factors_[a] = mesh.metrics[a].inverse_width;
    for (double& entry : width_factors_[a].values) {
      if (entry > 0) entry = std::pow(entry, -2.0 / Dim);
    }
  }
  if (model_.kind == SubgridModel::Kind::dynamic) {
    dynamic_ = std::make_unique<DynamicProcedure<Dim>>(mesh, halo_);
  }
}

template <int Dim>
Subgrid<Dim>::~Subgrid() = default;

template <int Dim>
void Subgrid<Dim>::use(const Mesh<Dim>& mesh) {
  mesh_ = &mesh;
  if (dynamic_) dynamic_->use(mesh);
}

template <int Dim>
void Subgrid<Dim>::update_coefficients(const Flow<Dim>& flow) {
  Field& strain_size = cross_stress_;  // free between stages
  for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
    place.put(strain_size, Strain<Dim>(place, *mesh_, flow).size());
  });
  const auto finish = [&](Field& eddy, double prandtl) {
    for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
      Pack width_squared = broadcast(1 / prandtl);
      unrolled<Dim>([&](int a) { width_squared *= place(width_factors_[a], a); });
      const double constant = dynamic_ ? largest_dynamic_constant : model_.constant;
      Pack length_squared = constant * constant * width_squared;
      if (dynamic_) length_squared = -larger(-larger(place(eddy), Pack{}), -length_squared);
      place.put(eddy, place.has(*mesh_, cell_flag::inactive) ? Pack{}
                                                             : length_squared * place(strain_size));
    });
    halo_(eddy);
  };
  if (dynamic_) dynamic_->fit_momentum(flow, strain_size, viscosity_);
  finish(viscosity_, 1);
  if (!flow.has_scalar()) return;
  if (dynamic_) dynamic_->fit_scalar(flow, strain_size, diffusivity_);
  finish(diffusivity_, model_.prandtl);
}

template <int Dim>
void Subgrid<Dim>::add_fluxes(Flow<Dim>& flow, const Stage& stage) {
  const auto add = [&](Transported<Dim>& one, int axis, const Field& eddy, double factor,
                       const Field* extra) {
    for_each_pack(*mesh_, mesh_->layout.owned, [&, axis, factor](const Place<Dim>& place) {
      add_explicit(place, *mesh_, one,
                   eddy_flux_divergence(place, *mesh_, axis, one.value, eddy, factor, extra),
                   stage);
    });
  };
  for (int j = 0; j < Dim; ++j) {
    if (flow.has_scalar()) add(flow.scalar(), j, diffusivity_, 1, nullptr);
    add(flow.transported[j], j, viscosity_, 2, nullptr);
    for (int i = 0; i < Dim; ++i) {
      if (i == j) continue;
      for_each_pack(*mesh_, mesh_->layout.owned, [&, i, j](const Place<Dim>& place) {
        place.put(cross_stress_,
                  place(viscosity_) * slope(place, *mesh_, flow.transported[j].value, i));
      });
      halo_(cross_stress_);
      add(flow.transported[i], j, viscosity_, 1, &cross_stress_);
    }
  }
}

template <int Dim>
double Subgrid<Dim>::stability_rate() const {
  return largest_in_fluid(*mesh_, [&](const Place<Dim>& place) {
    Pack eddy = 2 * place(viscosity_);
    if (diffusivity_.size() > 0) eddy = larger(eddy, place(diffusivity_));
    Pack diagonal{};
    unrolled<Dim>([&](int a) {
      diagonal +=
          place(mesh_->metrics[a].laplace_below, a) + place(mesh_->metrics[a].laplace_above, a);
    });
    return eddy * diagonal;
  });
}

template class Subgrid<2>;
template class Subgrid<3>;

}  // namespace ghostcell
