// The eigenvectors of a long axis, in a time that grows as the square of its cells. Each comes from
// eliminating from both ends towards its largest entry (Dhillon and Parlett's twisted
// factorisation), with Rayleigh's correction of its eigenvalue.
#pragma once

#include <optional>
#include <span>

#include "solver/kernels/matrix_product.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

/// [mode][cell], times the root of the cell's width, and so orthonormal. The axis is not periodic,
/// and `decays` are minus its eigenvalues, rising, to within the round-off of the largest. None if
/// two of them are too close to tell apart.
std::optional<DenseMatrix> twisted_modes(const AxisOperator& axis, std::span<const double> decays);

}  // namespace ghostcell
