#include "solver/src/walls/pressure/dense_inverse.hpp"

#include <Eigen/LU>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {

bool invert_in_place(int size, Rows<double> matrix) {
  // Read by columns it is the transpose, whose inverse is the transposed inverse.
  Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>> columns(matrix.data, size, size,
                                                               {matrix.stride});
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(columns);
  for (const double pivot : factors.matrixLU().diagonal()) {
    if (!std::isnormal(pivot)) return false;
  }
  columns.setIdentity();
  // Panels of one width, so that the number of threads changes no bit.
  constexpr int panel = 128;
  const int parts = parts_for(std::size_t{1} * size * size);
  run_parts(parts, [&](int part) {
    for (int first = part * panel; first < size; first += parts * panel) {
      auto solved = columns.middleCols(first, std::min(panel, size - first));
      const int rest = size - first;  // the rows above stay zero
      factors.matrixLU()
          .bottomRightCorner(rest, rest)
          .triangularView<Eigen::UnitLower>()
          .solveInPlace(solved.bottomRows(rest));
      factors.matrixLU().triangularView<Eigen::Upper>().solveInPlace(solved);
    }
  });
  columns = columns * factors.permutationP();
  return true;
}

}  // namespace ghostcell
