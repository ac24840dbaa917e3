// The explicit part of a stage.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// For each transported field, with N its central advection:
/// rhs = gamma N + zeta N_old + length (diffusivity Laplacian - pressure gradient).
template <int Dim>
void advect_and_diffuse(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage);

/// The largest sum of |u_i| / dx_i over this rank's fluid cells; infinite if one is not finite.
template <int Dim>
double largest_advection_rate(const Flow<Dim>& flow, const Mesh<Dim>& mesh);

}  // namespace ghostcell
