// The part of the solver that no wall changes.
#pragma once

#include <memory>

#include "solver/src/box/diffusion_lines.hpp"
#include "solver/src/box/exchange.hpp"
#include "solver/src/box/outflow_pressure.hpp"
#include "solver/src/box/poisson/box_poisson.hpp"
#include "solver/src/box/side_conditions.hpp"
#include "solver/src/box/source_values.hpp"

namespace ghostcell {

template <int Dim>
struct Box {
  const Problem<Dim>& problem;
  Domain<Dim> domain;
  Exchange halo = halo_exchange(domain.grid, domain.layout, domain.order - 1);
  Exchange deep_halo = halo_exchange(domain.grid, domain.layout, pressure_halo(domain.order));
  SideConditions<Dim> sides{problem, domain};
  OutflowPressure<Dim> outflow_pressure{problem, domain};
  SourceValues<Dim> sources{problem, domain};
  std::vector<DiffusionLines<Dim>> lines;  ///< in the order in which they are solved
  std::unique_ptr<BoxPoisson> poisson;     ///< none if the pressure is hypre's

  /// Collective.
  Box(const Problem<Dim>& given, const Layout<Dim>& layout, std::unique_ptr<BoxPoisson> solver)
      : problem(given), domain(given, layout), poisson(std::move(solver)) {
    // y first, so that the last solve, which adds the old value, works on the field itself.
    for (int k = 0; k < Dim; ++k) {
      lines.emplace_back(domain, (row_axis + k) % Dim, Dim + (problem.scalar ? 1 : 0));
    }
  }
  Box(const Box&) = delete;
  Box& operator=(const Box&) = delete;
};

}  // namespace ghostcell
