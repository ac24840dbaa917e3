// Crank-Nicolson diffusion by ADI in delta form: the product over the axes of
// (1 - length diffusivity L_axis / 2) delta = r, and then value += delta.
#pragma once

#include "solver/src/box/diffusion_lines.hpp"
#include "solver/src/walls/stiff_walls.hpp"

namespace ghostcell {

/// The box's lines, as the walls cut them.
template <int Dim>
class ImplicitDiffusion {
 public:
  ImplicitDiffusion(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                    std::vector<DiffusionLines<Dim>>& lines);

  /// Takes r from each field's `rhs`. Collective.
  void advance(Flow<Dim>& flow, const Stage& stage);
  /// Replaces a further right-hand side of the scalar by the change that it causes. Collective.
  void spread(Field& source, const Transported<Dim>& scalar, const Stage& stage);
  /// The inverse of the step, at Courant number 1, that keeps the flux walls stable.
  double flux_wall_rate() const { return flux_wall_rate_; }

 private:
  double stiffening(const Stage& stage) const;

  const Mesh<Dim>& mesh_;
  std::vector<DiffusionLines<Dim>>& lines_;
  PerAxis<LineFlags, Dim> flags_;
  double flux_wall_rate_ = 0;
  StiffWalls<Dim> stiff_walls_;
};

}  // namespace ghostcell
