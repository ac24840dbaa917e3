// The part of ImplicitDiffusion that serves long steps at flux walls. It solves the scalar's true
// Crank-Nicolson equation by BiCGStab, with the factored one as the preconditioner.
#include "solver/src/walls/implicit_diffusion.hpp"
#include "solver/src/walls/reduce.hpp"

namespace ghostcell {
namespace {

/// Sets a field to value(place) in the fluid, and to zero in the other owned cells.
template <int Dim, class Value>
void assign_in_fluid(const Mesh<Dim>& mesh, Field& field, const Value& value) {
  for_each_pack(mesh, mesh.layout.owned, [&](const Place<Dim>& place) {
    place.put(field, place.has(mesh, cell_flag::inactive) ? Pack{} : value(place));
  });
}

/// The integrals of one * other and of one * one.
template <int Dim>
std::array<double, 2> products_in_fluid(const Mesh<Dim>& mesh, const Field& one,
                                        const Field& other) {
  std::array sums = integral_over_cells<2>(mesh, [&](const Place<Dim>& place) {
    return std::array{place(one) * place(other), place(one) * place(one)};
  });
  mesh.layout.ranks.sum(sums);
  return sums;
}

}  // namespace

template <int Dim>
void ImplicitDiffusion<Dim>::apply_unfactored(const Flow<Dim>& flow, Field& change, Field& result,
                                              double weight) {
  ends_.find_terms(flow, Dim, change, {weight}, false);
  box_.halo(change);
  assign_in_fluid(mesh_, result, [&](const Place<Dim>& place) {
    const Pack centre = place(change);
    Pack drops{};
    unrolled<Dim>([&](int a) {
      for (const int way : {-1, 1}) {
        const Pack laplace =
            way < 0 ? place.along[a]->laplace_below : place.along[a]->laplace_above;
        drops += place.has(mesh_, cell_flag::closed(a, way))
                     ? Pack{}
                     : laplace * (centre - place(change, a, way));
      }
    });
    return centre + weight * drops;
  });
  const Transported<Dim>& scalar = flow.scalar();
  ends_.close_lines(scalar, change, weight, result);
  flux_walls_.add_balance(result, -1);
  for (int side = 0; side < 2 * Dim; ++side) {
    const SideCells<Dim>& cells = mesh_.sides[side];
    if (cells.offsets.empty() || scalar.sides[side].factor > 0) continue;
    const double coupling = side_coupling(cells, weight);
    for (const Offset at : cells.offsets)
      result[at] += mesh_.active(at) ? 2 * coupling * change[at] : 0;
  }
}

template <int Dim>
void ImplicitDiffusion<Dim>::solve_unfactored(Flow<Dim>& flow, const Stage& stage) {
  constexpr double tolerance = 1e-5;  // of r, which is itself a change
  constexpr int most_iterations = 200;
  Transported<Dim>& scalar = flow.scalar();
  while (flow.work.size() < 5) flow.work.push_back(mesh_.layout.make_field());
  Field& solution = flow.work[0];
  Field& shadow = flow.work[1];
  Field& search = flow.work[2];
  Field& search_image = flow.work[3];
  Field& image = flow.work[4];
  Field& residual = scalar.rhs;
  Field& trial = flow.increment;
  const double weight = weights_for(scalar, stage).implicit;
  const auto zero = [](const Place<Dim>&) { return Pack{}; };
  const auto copy = [&](const Field& from, Field& to) {
    assign_in_fluid(mesh_, to, [&](const Place<Dim>& place) { return place(from); });
  };
  // A shorter step in the factors evens out what they do to the finest and the coarsest modes.
  const double stiffness = 4 * weight / std::pow(box_.domain.smallest_width, 2);
  const double shortened = std::min(1.0, std::pow(Dim * stiffness, 1.0 / Dim) / stiffness);
  const auto try_direction = [&](const Field& direction, Field& result) {
    copy(direction, trial);
    const std::array fields{DiffusedField<Dim>{&scalar, trial.data(), nullptr, true}};
    for (int k = 0; k < Dim; ++k) box_.lines[k].solve(fields, flags_[k], shortened * stage.length);
    apply_unfactored(flow, trial, result, weight);
  };
  const auto go = [&](double length, const Field& result) {
    assign_in_fluid(mesh_, solution,
                    [&](const auto& at) { return at(solution) + length * at(trial); });
    assign_in_fluid(mesh_, residual,
                    [&](const auto& at) { return at(residual) - length * at(result); });
  };

  assign_in_fluid(mesh_, solution, zero);
  ends_.find_terms(flow, Dim, solution, weights_for(scalar, stage), true);
  flux_walls_.add_balance(residual, 1);
  for (int a = 0; a < Dim; ++a) add_boundary_terms(flow, Dim, a, stage, 0, mesh_.layout.size);
  copy(residual, shadow);
  copy(residual, search);
  auto [overlap, squared] = products_in_fluid(mesh_, residual, shadow);
  const double enough = tolerance * tolerance * squared;
  for (int iteration = 0; squared > enough && overlap != 0; ++iteration) {
    if (iteration == most_iterations) {
      throw SolveFailed("the scalar's diffusion did not converge; use a shorter step");
    }
    try_direction(search, search_image);
    const double alpha = overlap / products_in_fluid(mesh_, search_image, shadow)[0];
    go(alpha, search_image);
    try_direction(residual, image);
    const auto [along, size] = products_in_fluid(mesh_, image, residual);
    if (along == 0) break;
    const double omega = along / size;
    go(omega, image);
    const auto [next_overlap, next_squared] = products_in_fluid(mesh_, residual, shadow);
    const double beta = next_overlap / overlap * alpha / omega;
    assign_in_fluid(mesh_, search, [&](const auto& at) {
      return at(residual) + beta * (at(search) - omega * at(search_image));
    });
    overlap = next_overlap;
    squared = next_squared;
  }
  flux_walls_.count_in_slivers(solution);
}

template <int Dim>
void ImplicitDiffusion<Dim>::add_unfactored_change(Flow<Dim>& flow) const {
  Field& value = flow.scalar().value;
  for_each_pack(mesh_, mesh_.layout.owned, [&](const Place<Dim>& place) {
    const Pack change = place.has(mesh_, cell_flag::inactive) ? Pack{} : place(flow.work[0]);
    place.put(value, place(value) + change);
  });
}

template void ImplicitDiffusion<2>::solve_unfactored(Flow<2>&, const Stage&);
template void ImplicitDiffusion<3>::solve_unfactored(Flow<3>&, const Stage&);
template void ImplicitDiffusion<2>::add_unfactored_change(Flow<2>&) const;
template void ImplicitDiffusion<3>::add_unfactored_change(Flow<3>&) const;

}  // namespace ghostcell
