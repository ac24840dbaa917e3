// Crank-Nicolson diffusion by ADI in delta form: the product over the axes of
// (1 - length diffusivity L_axis / 2) delta = r, and then value += delta.
#pragma once

#include "solver/src/box/box.hpp"
#include "solver/src/walls/wall_ends.hpp"

namespace ghostcell {

/// The box's lines, as the walls cut them. Its functions are collective.
template <int Dim>
class ImplicitDiffusion {
 public:
  ImplicitDiffusion(Box<Dim>& box, const Mesh<Dim>& mesh, WallConditions<Dim>& conditions,
                    FluxWalls<Dim>& flux_walls);

  /// Call at a stage's start.
  void predict(const Flow<Dim>& flow, const Stage& stage);
  /// Takes r from each field's `rhs`, and the walls' and sides' values of the stage's end.
  void advance(Flow<Dim>& flow, const Stage& stage);

 private:
  DiffusionWeights weights_for(const Transported<Dim>& one, const Stage& stage) const;
  double side_coupling(const SideCells<Dim>& cells, double weight) const;
  void add_boundary_terms(Flow<Dim>& flow, int field, int axis, const Stage& stage, Offset begin,
                          Offset end) const;
  void solve_factors(Flow<Dim>& flow, std::size_t with_boundaries, const Stage& stage);

  // These are in unfactored_diffusion.cpp.
  /// Leaves the scalar's change in the first work field, and the small rest of r in its `rhs`.
  void solve_unfactored(Flow<Dim>& flow, const Stage& stage);
  void add_unfactored_change(Flow<Dim>& flow) const;
  /// result = (1 - weight L) change, with the true relations of the ghosts.
  void apply_unfactored(const Flow<Dim>& flow, Field& change, Field& result, double weight);

  Box<Dim>& box_;
  const Mesh<Dim>& mesh_;
  FluxWalls<Dim>& flux_walls_;
  WallEnds<Dim> ends_;
  PerAxis<LineFlags, Dim> flags_;
  /// For each field and one-sided side, the predicted change of its cells.
  PerAxis<PerAxis<std::vector<double>, 2 * Dim>, Dim + 1> at_sides_;
  double longest_factored_step_ = std::numeric_limits<double>::infinity();
};

}  // namespace ghostcell
