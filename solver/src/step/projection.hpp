// The kernels on either side of the pressure solve.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// U = interpolated u, and between two fluid cells also
/// decay * (U - interpolated u of the stage before) + gain * (mean G p - face gradient of p).
template <int Dim>
void interpolate_to_faces(Flow<Dim>& flow, const Mesh<Dim>& mesh, const Stage& stage);

/// increment = scale * div U
template <int Dim>
void take_divergence(Flow<Dim>& flow, const Mesh<Dim>& mesh, double scale);

/// U and u lose `length` times the increment's gradient, and p gains the increment.
template <int Dim>
void apply_increment(Flow<Dim>& flow, const Mesh<Dim>& mesh, double length);

}  // namespace ghostcell
