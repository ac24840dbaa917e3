// The vorticity and the Q criterion, from the velocity's gradient.
#pragma once

#include "studies/run/write/field_files.hpp"

namespace ghostcell {

/// `vorticity`, which in 2D is its z component, and in 3D `q_criterion`. A ghost holds the values
/// at its wall point, and a solid cell zero. They last until the next step. Collective.
template <int Dim>
std::vector<CellField<Dim>> vortex_fields(Simulation<Dim>& simulation);

}  // namespace ghostcell
