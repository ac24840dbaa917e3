// A wall scheme of your own, and with it every command of ghostcell:
//
//   least_squares verify --scheme least_squares
//   mpirun -n 2 least_squares run cylinder-small --set method.scheme=least_squares
//
// A quadratic is fitted to the fluid cells near the wall point, by weighted least squares, under
// the wall's condition. Its value at the ghost's centre is the ghost's.
#include <Eigen/LU>
#include <ghostcell/cli.hpp>
#include <ghostcell/recon/scheme.hpp>

using namespace ghostcell;

constexpr double radius = 2.9;  // of the fit, in cells

template <int Dim>
using Powers = Eigen::Vector<double, (Dim + 1) * (Dim + 2) / 2>;

/// 1, the coordinates, and their products.
template <int Dim>
Powers<Dim> powers_at(const Vec<Dim>& x) {
  Powers<Dim> powers = Powers<Dim>::Ones();
  for (int a = 0, next = Dim + 1; a < Dim; ++a) {
    powers[a + 1] = x[a];
    for (int b = a; b < Dim; ++b) powers[next++] = x[a] * x[b];
  }
  return powers;
}

template <int Dim>
std::optional<SchemeRows<Dim>> least_squares(const Ghost<Dim>& ghost,
                                             const Surroundings<Dim>& around) {
  const Grid<Dim>& grid = around.grid();
  const auto in_cells = [&](Vec<Dim> offset) {
    for (int a = 0; a < Dim; ++a) offset[a] /= grid[a].width(ghost.cell[a]);
    return offset;
  };
  const Vec<Dim> wall = in_cells(ghost.to_wall());
  const Vec<Dim> normal = in_cells(ghost.normal);

  // The normal equations, with one more row and column for the wall's condition.
  constexpr int size = Powers<Dim>::SizeAtCompileTime;
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size + 1, size + 1);
  std::vector<std::pair<Index<Dim>, Powers<Dim>>> samples;
  CellBox<Dim> nearby{ghost.cell, ghost.cell};
  for (int a = 0; a < Dim; ++a) nearby.begin[a] -= 3, nearby.end[a] += 4;
  for_each_cell(nearby, [&](const Index<Dim>& cell) {
    const Vec<Dim> x = in_cells(grid.centre(cell) - grid.centre(ghost.cell));
    const double closeness = 1 - norm(x - wall) / radius;
    if (closeness <= 0 || !around.is_fluid(cell) || !around.can_read(cell)) return;
    samples.emplace_back(cell, closeness * closeness * powers_at(x));
    matrix.topLeftCorner(size, size) += samples.back().second * powers_at(x).transpose();
  });

  SchemeRows<Dim> rows;
  const Powers<Dim> slope = (powers_at(wall + normal) - powers_at(wall - normal)) / 2;
  for (const auto& [row, condition] :
       {std::pair{&rows.dirichlet, powers_at(wall)}, std::pair{&rows.neumann, slope}}) {
    matrix.col(size).head(size) = condition;
    matrix.row(size).head(size) = condition;
    const Eigen::FullPivLU<Eigen::MatrixXd> factors(matrix);
    if (!factors.isInvertible()) return std::nullopt;  // too few cells: the ghost falls back
    const Eigen::VectorXd at_ghost = factors.solve(Eigen::VectorXd::Unit(size + 1, 0));
    for (const auto& [cell, weighted] : samples) {
      row->terms.push_back({cell, weighted.dot(at_ghost.head(size))});
    }
    row->wall = at_ghost[size];
  }
  return rows;  // with no surface terms, the paper's formulas give the values on the wall
}

int main(int count, char** words) {
  register_scheme(
      {.name = "least_squares",
       .rows_2d = least_squares<2>,
       .rows_3d = least_squares<3>,
       .claims = {.value_walls = 2, .flux_walls = 1.5, .wall_gradient = 1, .wall_pressure = 1}});
  return run_program(count, words);
}
