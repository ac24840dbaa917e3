// What the kernels of fourth order leave to the odd faces.
#pragma once

#include "solver/src/box/source_values.hpp"
#include "solver/src/walls/mesh.hpp"

namespace ghostcell {

/// Advection, diffusion and the pressure's gradient.
template <int Dim>
void transport_through_odd_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage);

/// Where a cell is alone on its line, the pressure's gradient balances the force.
template <int Dim>
void balance_lone_cells(Flow<Dim>& flow, const Mesh<Dim>& mesh, const SourceValues<Dim>& sources,
                        const Stage& stage);

template <int Dim>
void interpolate_to_odd_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage);

/// At a one-sided side that gives the scalar's slope: makes the halo carry its cubic's value.
template <int Dim>
void complete_scalar_halo(Flow<Dim>& flow, const Mesh<Dim>& mesh);

/// The two layers past a mirrored side; past a one-sided one, the layer that carries its value.
template <int Dim>
void complete_pressure_halo(Flow<Dim>& flow, const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                            const SourceValues<Dim>& sources);

}  // namespace ghostcell
