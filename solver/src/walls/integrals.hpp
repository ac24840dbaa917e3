// Means over the fluid, and fluxes through the sides. All are collective.
#pragma once

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/walls/wall_conditions.hpp"

namespace ghostcell {

template <int Dim>
FluidMeans<Dim> fluid_means(const Mesh<Dim>& mesh, const Flow<Dim>& flow,
                            const WallConditions<Dim>& conditions);

/// The mean over the inflows, or without one over the fluid.
template <int Dim>
double reference_pressure(const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                          const Flow<Dim>& flow);

/// The centroid of the same.
template <int Dim>
Vec<Dim> reference_place(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

/// Into the fluid.
template <int Dim>
PerAxis<double, 2 * Dim> side_volume_fluxes(const Mesh<Dim>& mesh, const Flow<Dim>& flow);

/// By diffusion, into the fluid.
template <int Dim>
PerAxis<double, 2 * Dim> side_scalar_fluxes(const Mesh<Dim>& mesh, const Flow<Dim>& flow);

}  // namespace ghostcell
