// The eigenvectors of the second difference along one axis.
#pragma once

#include "solver/kernels/matrix_product.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

/// On a mirror-symmetric axis the modes are even or odd, and each kind is known from half the
/// cells, which halves the cost of a transform. On any other axis all modes count as even.
struct AxisModes {
  int cells = 0;
  int even = 0;       ///< modes, and cells that determine them
  int odd = 0;        ///< likewise
  int first_odd = 0;  ///< the even modes start at zero
  int slots = 0;      ///< modes and padding
  /// Minus the eigenvalues, rising within each kind. A sealed axis starts with exactly zero.
  std::vector<double> decay;
  DenseMatrix shapes;    ///< [cell][mode]: phi = shapes * amplitudes
  DenseMatrix analysis;  ///< [cell][mode]: amplitudes = phi * analysis
};

struct ModeOrder {
  bool fold = true;  ///< whether to look for mirror symmetry
  int padding = 1;   ///< each kind of mode is padded to a multiple of this
};

AxisModes axis_modes(const AxisOperator& axis, ModeOrder order = {});

}  // namespace ghostcell
