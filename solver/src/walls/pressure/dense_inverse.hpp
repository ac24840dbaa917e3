// The inverse of a dense matrix.
#pragma once

#include "solver/kernels/matrix_product.hpp"

namespace ghostcell {

/// By Eigen's LU factors, which take as much memory again meanwhile. Returns false if the matrix is
/// singular.
[[nodiscard]] bool invert_in_place(int size, Rows<double> matrix);

}  // namespace ghostcell
