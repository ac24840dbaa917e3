// Crank-Nicolson diffusion by ADI in delta form: the product over the axes of
// (1 - length diffusivity L_axis / 2) delta = r, and then value += delta.
#pragma once

#include <memory>

#include "solver/src/stiff_walls.hpp"

namespace ghostcell {

template <int Dim>
class AxisSweep;

template <int Dim>
class ImplicitDiffusion {
 public:
  /// Collective.
  ImplicitDiffusion(const Problem<Dim>& problem, const Mesh<Dim>& mesh);
  ~ImplicitDiffusion();

  /// Takes r from each field's `next`, and leaves the old value there. Collective.
  void advance(Flow<Dim>& flow, const Stage& stage);
  /// Replaces a further right-hand side of the scalar by the change that it causes. Collective.
  void spread(Field& source, const Transported<Dim>& scalar, const Stage& stage);

 private:
  std::vector<std::unique_ptr<AxisSweep<Dim>>> sweeps_;
  StiffWalls<Dim> stiff_walls_;
};

}  // namespace ghostcell
