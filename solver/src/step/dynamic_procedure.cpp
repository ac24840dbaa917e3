#include "solver/src/step/dynamic_procedure.hpp"

namespace ghostcell {

template <int Dim>
DynamicProcedure<Dim>::DynamicProcedure(const Mesh<Dim>& mesh, Exchange& halo)
    : mesh_(&mesh), halo_(halo) {
  for (Field& field : filtered_velocity_) field = mesh.layout.make_field();
  for (Field* field : {&filtered_strain_size_, &product_, &weighted_gradient_, &gradient_, &spare_,
                       &sums_.la, &sums_.lb, &sums_.aa, &sums_.ab, &sums_.bb}) {
    *field = mesh.layout.make_field();
  }
  Offset count = 1;
  for (int a = 0; a < Dim; ++a) {
    if (mesh.grid()[a].periodic() && mesh.walls.bodies.empty()) continue;
    mean_of_.strides[a] = count;
    count *= mesh.grid()[a].cells();
  }
  if (count < mesh.grid().cells()) means_.resize(count);
  mean_of_.data = means_.data();
}

/// (1, 2, 1) / 4 along each axis in turn. It leaves out an axis along which a cell meets a wall
/// or a side, so it reads fluid cells alone.
template <int Dim>
void DynamicProcedure<Dim>::filter(Field& field) {
  for (int a = 0; a < Dim; ++a) {
    halo_(field);
    const int closed = cell_flag::closed(a, -1) | cell_flag::closed(a, 1) | cell_flag::inactive;
    for_each_pack(*mesh_, mesh_->layout.owned, [&, a, closed](const Place<Dim>& place) {
      const Pack smooth = 0.5 * place(field) + 0.25 * (place(field, a, -1) + place(field, a, 1));
      place.put(spare_, place.has(*mesh_, closed) ? place(field) : smooth);
    });
    std::swap(field, spare_);
  }
}

template <int Dim>
template <class Expression>
void DynamicProcedure<Dim>::set_filtered(Field& field, const Expression& expression) {
  for_each_pack(*mesh_, mesh_->layout.owned,
                [&](const Place<Dim>& place) { place.put(field, expression(place)); });
  filter(field);
}

template <int Dim>
template <class Gradient>
void DynamicProcedure<Dim>::add_component(const Field& transported, const Field& filtered,
                                          const Flow<Dim>& flow, int axis, const Field& strain_size,
                                          const Gradient& gradient, double weight, bool first) {
  const Field& velocity = flow.transported[axis].value;
  for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
    const Pack g = gradient(place);
    place.put(product_, place(transported) * place(velocity));
    place.put(weighted_gradient_, place(strain_size) * g);
    place.put(gradient_, g);
  });
  for (Field* field : {&product_, &weighted_gradient_, &gradient_}) filter(*field);
  for_each_pack(*mesh_, mesh_->layout.owned, [&, weight, first](const Place<Dim>& place) {
    const Pack l = place(product_) - place(filtered) * place(filtered_velocity_[axis]);
    const Pack a = place(weighted_gradient_);
    const Pack b = place(gradient_);
    const auto add = [&](Field& sum, Pack term) {
      place.put(sum, (first ? Pack{} : place(sum)) + weight * term);
    };
    add(sums_.la, l * a);
    add(sums_.lb, l * b);
    add(sums_.aa, a * a);
    add(sums_.ab, a * b);
    add(sums_.bb, b * b);
  });
}

template <int Dim>
void DynamicProcedure<Dim>::fit_momentum(const Flow<Dim>& flow, const Field& strain_size,
                                         Field& coefficient) {
  for (int a = 0; a < Dim; ++a) {
    set_filtered(filtered_velocity_[a],
                 [&](const Place<Dim>& place) { return place(flow.transported[a].value); });
  }
  for (int i = 0; i < Dim; ++i) {
    for (int j = i; j < Dim; ++j) {
      const auto twice_strain = [&](const Place<Dim>& place) {
        if (i == j) return 2 * Strain<Dim>(place, *mesh_, flow).rate[i][i];
        return slope(place, *mesh_, flow.transported[i].value, j) +
               slope(place, *mesh_, flow.transported[j].value, i);
      };
      add_component(flow.transported[i].value, filtered_velocity_[i], flow, j, strain_size,
                    twice_strain, i == j ? 1 : 2, j == 0);
    }
  }
  for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
    place.put(filtered_strain_size_, square_root(0.5 * place(sums_.bb)));
  });
  finish_fit(coefficient);
}

template <int Dim>
void DynamicProcedure<Dim>::fit_scalar(const Flow<Dim>& flow, const Field& strain_size,
                                       Field& coefficient) {
  const Field& scalar = flow.scalar().value;
  Field& filtered = coefficient;  // free until the end
  set_filtered(filtered, [&](const Place<Dim>& place) { return place(scalar); });
  for (int j = 0; j < Dim; ++j) {
    const auto gradient = [&](const Place<Dim>& place) { return slope(place, *mesh_, scalar, j); };
    add_component(scalar, filtered, flow, j, strain_size, gradient, 1, j == 0);
  }
  finish_fit(coefficient);
}

template <int Dim>
void DynamicProcedure<Dim>::finish_fit(Field& coefficient) {
  Field& lm = product_;
  Field& mm = gradient_;
  for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
    const Pack scale = test_width_squared * place(filtered_strain_size_);
    place.put(lm, place(sums_.la) - scale * place(sums_.lb));
    place.put(mm, place(sums_.aa) - scale * (2 * place(sums_.ab) - scale * place(sums_.bb)));
  });
  average(lm);
  average(mm);
  for_each_pack(*mesh_, mesh_->layout.owned, [&](const Place<Dim>& place) {
    place.put(coefficient, place(mm) > 0 ? place(lm) / place(mm) : Pack{});
  });
}

/// Over the periodic axes of a domain with no body, and else over the test filter's cells. The
/// first is a plain sum, since only a ratio of two of them is used.
template <int Dim>
void DynamicProcedure<Dim>::average(Field& field) {
  if (means_.empty()) return filter(field);
  std::ranges::fill(means_, 0.0);
  for_each_fluid_cell(*mesh_,
                      [&](const Index<Dim>& cell, Offset at) { mean_of_(cell) += field[at]; });
  mesh_->layout.ranks.sum(means_);
  for_each_fluid_cell(*mesh_,
                      [&](const Index<Dim>& cell, Offset at) { field[at] = mean_of_(cell); });
}

template class DynamicProcedure<2>;
template class DynamicProcedure<3>;

}  // namespace ghostcell
