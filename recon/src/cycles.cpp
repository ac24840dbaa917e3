// The small systems of ghosts that read each other.
#include <Eigen/LU>

#include "ghostcell/recon/fill.hpp"
#include "recon/src/levels.hpp"

namespace ghostcell::detail {
namespace {

// Their fixed capacity keeps them off the heap.
using CycleMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor,
                                  largest_cycle, largest_cycle>;
using CycleVector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, largest_cycle>;

bool has_small_inverse(int size, const double* matrix) {
  CycleVector row_sums = CycleVector::Zero(size);
  for (int column = 0; column < size; ++column) {
    CycleVector response = CycleVector::Unit(size, column);
    solve_cycle_system(size, matrix, response.data());
    row_sums += response.cwiseAbs();
  }
  return (row_sums.array() < largest_cycle_gain).all();
}

}  // namespace

void solve_cycle_system(int size, const double* matrix, double* values) {
  const Eigen::FullPivLU<CycleMatrix> factors(Eigen::Map<const CycleMatrix>(matrix, size, size));
  Eigen::Map<CycleVector> solution(values, size);
  if (factors.isInvertible()) {
    solution = factors.solve(CycleVector(solution));
  } else {
    solution.setConstant(std::numeric_limits<double>::quiet_NaN());
  }
}

template <int Dim>
bool is_solvable_cycle(const Grid<Dim>& grid, std::span<const Ghost<Dim>> members) {
  const int size = static_cast<int>(members.size());
  if (size > largest_cycle) return false;
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    CycleMatrix matrix = CycleMatrix::Identity(size, size);
    for (int row = 0; row < size; ++row) {
      const Weights<Dim> weights = closed_form_weights(members[row], condition);
      for (int c = 1; c < stencil_corners<Dim>; ++c) {
        const Index<Dim> corner = members[row].corner(c);
        for (int column = 0; column < size && weights.corner[c] != 0; ++column) {
          if (members[column].cell != grid.wrap(corner)) continue;
          // The fill knows no grid, so it could not tell a member across a periodic side.
          if (members[column].cell != corner) return false;
          matrix(row, column) -= weights.corner[c];
        }
      }
    }
    if (!has_small_inverse(size, matrix.data())) return false;
  }
  return true;
}

template bool is_solvable_cycle(const Grid<2>&, std::span<const Ghost<2>>);
template bool is_solvable_cycle(const Grid<3>&, std::span<const Ghost<3>>);

}  // namespace ghostcell::detail
