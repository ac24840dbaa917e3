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
  columns.setZero();
  for (int k = 0; k < size; ++k) columns(factors.permutationP().indices()[k], k) = 1;
  // Panels of one width, so that the number of threads changes no bit.
  constexpr int panel = 128;
  split_among(parts_for(std::size_t{1} * size * size), (size + panel - 1) / panel,
              [&](int, int begin, int end) {
                for (int first = begin * panel; first < end * panel; first += panel) {
                  auto part = columns.middleCols(first, std::min(panel, size - first));
                  factors.matrixLU().triangularView<Eigen::UnitLower>().solveInPlace(part);
                  factors.matrixLU().triangularView<Eigen::Upper>().solveInPlace(part);
                }
              });
  return true;
}

}  // namespace ghostcell
