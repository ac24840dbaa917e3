// Cycles of stored rows. They are factored once, so that a fill is a plain list of assignments.
#include <Eigen/Core>
#include <algorithm>

#include "ghostcell/recon/fill.hpp"
#include "recon/src/levels.hpp"

namespace ghostcell {
namespace {

/// Three cells along each axis make cycles of up to 6 x 6 at the poles inside a sphere.
constexpr std::size_t largest_cycle_of_rows = 64;

/// Takes the terms that read members out of their rows, and returns the LU factors of the matrix
/// that those terms make. There is no pivoting, as each row is to stay with its cell.
template <int Dim>
Eigen::MatrixXd take_cycle_factors(const Grid<Dim>& grid, std::vector<FillStep<Dim>>& members) {
  const int size = static_cast<int>(members.size());
  Eigen::MatrixXd factors = Eigen::MatrixXd::Identity(size, size);
  for (int row = 0; row < size; ++row) {
    std::erase_if(members[row].row.terms, [&](const auto& term) {
      const auto read = std::ranges::find(members, grid.wrap(term.cell), &FillStep<Dim>::cell);
      if (read != members.end()) factors(row, read - members.begin()) -= term.weight;
      return read != members.end();
    });
  }
  for (int pivot = 0; pivot < size; ++pivot) {
    for (int row = pivot + 1; row < size; ++row) {
      const double multiple = factors(row, pivot) /= factors(pivot, pivot);
      for (int k = pivot + 1; k < size; ++k) factors(row, k) -= multiple * factors(pivot, k);
    }
  }
  return factors;
}

bool magnifies_little(const Eigen::MatrixXd& factors) {
  Eigen::VectorXd row_sums = Eigen::VectorXd::Zero(factors.rows());
  for (int column = 0; column < factors.cols(); ++column) {
    Eigen::VectorXd response = Eigen::VectorXd::Unit(factors.rows(), column);
    factors.triangularView<Eigen::UnitLower>().solveInPlace(response);
    factors.triangularView<Eigen::Upper>().solveInPlace(response);
    row_sums += response.cwiseAbs();
  }
  return (row_sums.array() < detail::largest_cycle_gain).all() &&
         (factors.diagonal().array().abs() > 1 / detail::largest_cycle_gain).all();
}

}  // namespace

template <int Dim>
std::vector<FillStep<Dim>> eliminate_cycle(const Grid<Dim>& grid,
                                           std::vector<FillStep<Dim>> members) {
  const int size = static_cast<int>(members.size());
  if (size == 1) return members;
  const Eigen::MatrixXd factors = take_cycle_factors(grid, members);
  for (int row = size - 1; row >= 0; --row) {
    const double pivot = factors(row, row);
    FillStep<Dim> back{
        members[row].cell, members[row].ghost, {{{members[row].cell, 1 / pivot}}, 0}};
    for (int k = 0; k < size; ++k) {
      if (factors(row, k) == 0) continue;
      if (k < row) members[row].row.terms.push_back({members[k].cell, -factors(row, k)});
      if (k > row) back.row.terms.push_back({members[k].cell, -factors(row, k) / pivot});
    }
    members.push_back(std::move(back));
  }
  return members;
}

template <int Dim>
bool detail::is_solvable_cycle(const Walls<Dim>& walls, std::size_t first, std::size_t size) {
  const auto solvable = [&](const auto& row_of) {
    std::vector<FillStep<Dim>> members;
    members.reserve(size);
    for (int i = static_cast<int>(first); members.size() < size; ++i) {
      members.push_back({walls.ghosts[i].cell, i, row_of(i)});
    }
    return magnifies_little(take_cycle_factors(walls.grid, members));
  };
  return size <= largest_cycle_of_rows &&
         solvable([&](int i) { return walls.rows[i].dirichlet; }) &&
         solvable([&](int i) { return walls.rows[i].neumann; }) &&
         solvable([&](int i) { return pressure_row(walls, i); });
}

template std::vector<FillStep<2>> eliminate_cycle(const Grid<2>&, std::vector<FillStep<2>>);
template std::vector<FillStep<3>> eliminate_cycle(const Grid<3>&, std::vector<FillStep<3>>);
template bool detail::is_solvable_cycle(const Walls<2>&, std::size_t, std::size_t);
template bool detail::is_solvable_cycle(const Walls<3>&, std::size_t, std::size_t);

}  // namespace ghostcell
