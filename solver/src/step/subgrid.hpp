// Large-eddy simulation: eddy viscosity and diffusivity, and the fluxes that they carry.
// The strain rate reads a fluid cell's six neighbours, which are never plain solid cells.
#pragma once

#include <memory>

#include "solver/src/box/exchange.hpp"
#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

template <int Dim>
class DynamicProcedure;

template <int Dim>
class Subgrid {
 public:
  Subgrid(const Problem<Dim>& problem, const Mesh<Dim>& mesh);
  ~Subgrid();

  /// After the walls were rebuilt.
  void use(const Mesh<Dim>& mesh);
  /// From a flow with its boundaries filled. They then hold for a whole step. Collective.
  void update_coefficients(const Flow<Dim>& flow);
  /// Adds the divergence of the subgrid fluxes, which vanish at walls and sides. Collective.
  void add_fluxes(Flow<Dim>& flow, const Stage& stage);
  /// The inverse of the longest step that keeps those explicit fluxes stable on this rank.
  double stability_rate() const;

  const Field& eddy_viscosity() const { return viscosity_; }

 private:
  SubgridModel model_;
  const Mesh<Dim>* mesh_;
  Exchange halo_;
  PerAxis<AxisTable, Dim> width_factors_;  ///< their product is the filter width squared
  Field viscosity_;
  Field diffusivity_;  ///< empty without a scalar
  Field cross_stress_;
  std::unique_ptr<DynamicProcedure<Dim>> dynamic_;
};

}  // namespace ghostcell
