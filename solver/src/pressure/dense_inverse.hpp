// The inverse of a dense matrix, in the matrix's own memory and on all threads.
#pragma once

#include "solver/kernels/matrix_product.hpp"

namespace ghostcell {

/// Gauss-Jordan elimination with row pivoting. The rows must be padded with zeros to whole packs.
/// Returns false, and leaves nonsense, if the matrix is singular.
[[nodiscard]] bool invert_in_place(int size, Rows<double> matrix);

}  // namespace ghostcell
