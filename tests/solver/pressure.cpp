#include <doctest/doctest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <Eigen/SparseLU>
#include <numbers>

#include "ghostcell/solver/cost.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "solver/src/walls/pressure/dense_inverse.hpp"
#include "solver/src/walls/pressure/multigrid.hpp"
#include "tests/solver/pressure_cases.hpp"

namespace ghostcell::pressure_test {
namespace {

using Triplets = std::vector<Eigen::Triplet<double>>;

/// The equations written out one by one, with none of the solvers' code.
template <int Dim>
class PlainEquations {
 public:
  explicit PlainEquations(const PressureCase<Dim>& test) : test_(test), grid_(test.walls.grid) {
    for (int r = 0; r < test.walls.regions.size(); ++r) {
      bool drains = false;
      for (int side = 0; side < 2 * Dim; ++side) {
        drains |= test.walls.regions[r].touches[side] && outflow(side);
      }
      added_source_.push_back(drains ? -1 : size_++);
      if (!drains) entries_.emplace_back(size_ - 1, number(test.walls.regions[r].first_cell), 1);
    }
    for_each_cell(grid_.box(), [&](const Index<Dim>& cell) {
      if (test.walls.tags(cell) == Tag::fluid) return add_fluid_row(cell);
      entries_.emplace_back(number(cell), number(cell), 1);
    });
    std::vector<bool> projected(test.walls.regions.size());
    const auto closed = [&](const WallFace<Dim>& face) {
      return face.blind() || test.problem.wall_flux == WallFlux::closed;
    };
    for (const WallFace<Dim>& face : test.walls.faces) {
      if (closed(face)) add_flux(face.cell, face.axis, face.direction, -1);
      if (!closed(face)) projected[test.walls.tags.region(face.cell)] = true;
    }
    for (const WallFace<Dim>& face : test.walls.faces) {
      const int region = test.walls.tags.region(face.cell);
      if (added_source_[region] < 0 || (closed(face) && projected[region])) continue;
      entries_.emplace_back(number(face.cell), added_source_[region],
                            std::abs(face.normal[face.axis]) / grid_.widths(face.cell)[face.axis]);
    }
    for (const Relation<Dim>& relation : ghost_relations(test.walls, Condition::neumann)) {
      for (const auto& term : relation.terms()) {
        entries_.emplace_back(number(relation.cell), number(term.cell), -term.weight);
      }
    }
  }

  std::vector<double> solved() const {
    Eigen::SparseMatrix<double> matrix(size_, size_);
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    std::vector<double> values = test_.source();
    values.resize(size_);
    auto vector = Eigen::VectorXd::Map(values.data(), size_);
    const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(matrix);
    const Eigen::VectorXd first = factors.solve(vector);
    // One refinement, so that a gap is the solver's round-off and not the factors'.
    const Eigen::VectorX<long double> residual =
        vector.cast<long double>() - matrix.cast<long double>() * first.cast<long double>();
    vector = first + factors.solve(residual.cast<double>().eval());
    values.resize(grid_.cells());
    for_each_cell(grid_.box(), [&](const Index<Dim>& cell) {
      if (test_.walls.tags(cell) != Tag::fluid) values[number(cell)] = 0;
    });
    return values;
  }

 private:
  bool outflow(int side) const { return test_.problem.sides[side].type == SideType::outflow; }
  int number(Index<Dim> cell) const {
    for (int a = 0; a < Dim; ++a) cell[a] = grid_[a].wrap(cell[a]);
    return static_cast<int>(grid_.number(cell));
  }
  void add_fluid_row(const Index<Dim>& cell) {
    for (int side = 0; side < 2 * Dim; ++side) add_flux(cell, side / 2, side % 2 * 2 - 1, 1);
    const int source = added_source_[test_.walls.tags.region(cell)];
    if (source >= 0 && test_.walls.faces.empty()) entries_.emplace_back(number(cell), source, 1);
  }
  void add_flux(const Index<Dim>& cell, int a, int direction, double sign) {
    Index<Dim> next = cell;
    next[a] += direction;
    const double distance = std::abs(grid_[a].centre(next[a]) - grid_[a].centre(cell[a]));
    const double weight = sign * grid_.face_area(cell, a) / distance / grid_.volume(cell);
    if (grid_[a].wrap(next[a]) >= 0) {
      entries_.emplace_back(number(cell), number(cell), -weight);
      entries_.emplace_back(number(cell), number(next), weight);
    } else if (outflow(2 * a + (direction + 1) / 2)) {
      entries_.emplace_back(number(cell), number(cell), -2 * weight);
    }
  }

  const PressureCase<Dim>& test_;
  const Grid<Dim>& grid_;
  int size_ = static_cast<int>(grid_.cells());
  std::vector<int> added_source_;
  Triplets entries_;
};

template <int Dim>
void check_against_sparse_lu(const PressureCase<Dim>& test) {
  INFO(test.name);
  const std::vector<double> wanted = PlainEquations<Dim>(test).solved();
  CHECK(relative_gap(test.solved(Solver::direct), wanted) < 1e-10);
  CHECK(relative_gap(test.solved(Solver::krylov), wanted) < 1e-9);
  if (has_hypre()) CHECK(relative_gap(test.solved(Solver::hypre), wanted) < 1e-8);
}

template <int Dim>
void check_threads_change_nothing(const PressureCase<Dim>& test, Solver solver) {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 3);
  const auto solved = [&] { return test.solved(solver); };
  CHECK(relative_gap(tbb::task_arena(3).execute(solved), tbb::task_arena(1).execute(solved)) == 0);
}

DenseMatrix random_matrix(int rows, int columns, std::mt19937& engine) {
  DenseMatrix matrix(rows, columns);
  std::uniform_real_distribution<double> random(-1, 1);
  for (int i = 0; i < rows; ++i)
    std::generate_n(matrix[i], columns, [&] { return random(engine); });
  return matrix;
}

double plain_element(const DenseMatrix& left, const DenseMatrix& right, int depth, int i, int j) {
  double sum = 0;
  for (int k = 0; k < depth; ++k) sum += left[i][k] * right[k][j];
  return sum;
}

}  // namespace

TEST_CASE("pressure: every solver agrees with sparse LU") {
  for (const auto& test : plane_cases()) check_against_sparse_lu(test);
  for (const auto& test : space_cases()) check_against_sparse_lu(test);
}

TEST_CASE("pressure: a far field of huge cells costs few digits") {
  const Axis wide = stretched_axis({-200, 200, -0.6, 0.6, 0.05, 1.25});
  const PressureCase<2> test("wide", {{wide, wide}}, {1}, {{make_ball<2>({0, 0}, 1)}});
  CHECK(relative_gap(test.solved(Solver::direct), PlainEquations<2>(test).solved()) < 1e-9);
}

TEST_CASE("pressure: the number of threads changes no bit") {
  const PressureCase<2> plane("disc", {{graded_axis(300, 0), graded_axis(250, 0)}}, {1},
                              {{make_ball<2>({0, 0}, 0.7)}});
  const Grid<3> grid{{graded_axis(40, 0, true), graded_axis(36, 0), graded_axis(35, 0.1)}};
  const PressureCase<3> space("ball", grid, {}, {{make_ball<3>({0, 0, 0}, 0.45)}});
  check_threads_change_nothing(plane, Solver::direct);
  check_threads_change_nothing(space, Solver::krylov);
}

TEST_CASE("pressure: a solve that runs out of iterations says so") {
  PressureCase<2> test("disc", {{graded_axis(30, 0), graded_axis(30, 0)}}, {1},
                       {{make_ball<2>({0, 0}, 0.5)}});
  test.problem.pressure.most_iterations = 2;
  const doctest::Contains message("after 2 iterations");
  CHECK_THROWS_WITH_AS(test.solved(Solver::krylov), message, SolveFailed);
  if (has_hypre()) CHECK_THROWS_WITH_AS(test.solved(Solver::hypre), message, SolveFailed);
}

TEST_CASE("pressure: the plan follows the size of the walls, on any ranks") {
  const Axis axis = uniform_axis(-1, 1, 56);
  const Grid<3> grid{{axis, axis, axis}};
  const PressureCase<3> ball("ball", grid, {1}, {{make_ball<3>({0, 0.01, 0.01}, 1.8)}});
  const PressureCase<3> centred("centred", grid, {1}, {{make_ball<3>({0, 0, 0}, 1.8)}});
  const PressureCase<3> rod("rod", grid, {1}, {{make_extrusion(make_ball<2>({0, 0.01}, 1.8))}});
  CHECK(plan_pressure(ball.problem, ball.walls, 1).solver == Solver::krylov);
  CHECK(plan_pressure(centred.problem, centred.walls, 1).solver == Solver::direct);
  CHECK(plan_pressure(rod.problem, rod.walls, 1).solver == Solver::direct);
  CHECK(plan_pressure(centred.problem, centred.walls, 64).solver == Solver::direct);
}

TEST_CASE(
    "pressure: the estimate knows that the inverse costs at the start and saves in each step") {
  const Axis axis = uniform_axis(-1, 1, 40);
  PressureCase<3> ball("ball", {{axis, axis, axis}}, {1}, {{make_ball<3>({0, 0.01, 0.01}, 1.2)}});
  const Cost direct = estimate_cost(ball.problem, ball.walls);
  ball.problem.pressure.solver = Solver::krylov;
  const Cost krylov = estimate_cost(ball.problem, ball.walls);
  CHECK(direct.setup_seconds > 2 * krylov.setup_seconds);
  CHECK(direct.step_seconds < krylov.step_seconds);
}

TEST_CASE("pressure: pencils and columns cover the grid once, and share it fairly") {
  for (const auto& [cells, ranks] : {std::pair{Index<3>{119, 94, 94}, 64},
                                     {{119, 94, 94}, 1024},
                                     {{2000, 2000, 2000}, 100000},
                                     {{4000, 1000, 500}, 98304}}) {
    Grid<3> grid;
    for (int a = 0; a < 3; ++a) grid.axes[a] = uniform_axis(0, 1, cells[a]);
    const Pencils pencils = choose_pencils(decompose(grid, ranks));
    std::array<std::size_t, 2> total{};
    std::size_t largest = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      total[0] += pencils.box(rank).count();
      total[1] += pencils.columns(rank).count();
      largest = std::max({largest, pencils.box(rank).count(), pencils.columns(rank).count()});
    }
    CHECK(total == std::array{grid.cells(), grid.cells()});
    // Beyond that, only what is worth less than the messages that would spread it.
    CHECK(largest < 2 * grid.cells() / ranks + 20000);
  }
}

TEST_CASE("pressure: the modes of a long axis are orthonormal eigenvectors") {
  std::vector<double> twin_nodes;  // two fine parts, whose short waves have equal eigenvalues
  for (int i = 0; i <= 300; ++i)
    twin_nodes.push_back(i + 11.5 * std::sin(i * std::numbers::pi / 37.5));
  for (const Axis& axis : {uniform_axis(0, 1, 299), graded_axis(400, 0), graded_axis(333, 0.1),
                           Axis(twin_nodes), stretched_axis({-2000, 900, -0.2, 0.2, 0.002, 1.1})}) {
    for (const std::vector<int>& outflows : {std::vector<int>{}, {2}, {2, 3}}) {
      const PressureCase<2> test("axis", {{graded_axis(4, 0), axis}}, outflows, {});
      const AxisOperator y = box_operator(test.problem, test.walls)[1];
      const AxisModes modes = axis_modes(y);
      const int n = y.cells();
      DenseMatrix products(n, n);
      multiply({n, n, n}, transposed(modes.analysis.rows()), modes.shapes.rows(), products.rows());
      double worst = 0;
      for_each_cell(CellBox<2>{{}, {n, n}}, [&](const Index<2>& at) {
        const auto [i, m] = at;
        double misfit = (modes.decay[m] - y.diagonal(i)) * modes.shapes[i][m];
        for (const int way : {-1, 1}) {
          if (y.neighbour(i, way) >= 0) misfit += y.weight(i, way) * modes.shapes[i + way][m];
        }
        misfit *= std::sqrt(y.widths[i]) / std::ranges::max(modes.decay);
        misfit = std::abs(misfit) + std::abs(products[i][m] - (i == m ? 1 : 0));
        worst = std::isnan(misfit) ? 1 : std::max(worst, misfit);
      });
      CHECK(worst < 1e-12);
    }
  }
}

TEST_CASE("pressure: a long body, whose short waves do not reach from end to end") {
  const Grid<2> grid{{graded_axis(220, 0.1), graded_axis(300, 0)}};
  const PressureCase<2> test("bar", grid, {1}, {{make_box<2>({0, 0.01}, {1.6, 0.1}, 3)}});
  CHECK(relative_gap(test.solved(Solver::direct), test.solved(Solver::krylov)) < 1e-9);
}

TEST_CASE("pressure: tiled and packed products equal the plain sums") {
  std::mt19937 engine(3);
  for (int trial = 0; trial < 60; ++trial) {
    const auto extent = [&] { return static_cast<int>(engine() % 40) + 1; };
    const ProductSize size{extent(), extent(), extent()};
    const DenseMatrix left = random_matrix(size.rows, size.depth, engine);
    DenseMatrix right = random_matrix(size.depth, size.columns, engine);
    for (int k = 0; k < size.depth; ++k) std::fill_n(right[k], std::min(k, size.columns), 0);
    DenseMatrix twice(size.rows, size.columns);
    PackedFactor(size.depth, size.columns, right.rows())
        .multiply(size.rows, left.rows(), twice.rows());
    multiply_add(size, plain(left.rows()), right.rows(), twice.rows());
    DenseMatrix turned(size.columns, size.rows);
    DenseMatrix left_turned(size.depth, size.rows);
    for (int k = 0; k < size.depth * size.rows; ++k)
      left_turned[k / size.rows][k % size.rows] = left[k % size.rows][k / size.rows];
    PackedLeftFactor(size.columns, size.depth, transposed(right.rows()))
        .multiply(size.rows, left_turned.rows(), turned.rows());
    double error = 0;
    for_each_cell(CellBox<2>{{}, {size.rows, size.columns}}, [&](const Index<2>& at) {
      error +=
          std::abs(turned[at[1]][at[0]] - plain_element(left, right, size.depth, at[0], at[1]));
      error +=
          std::abs(twice[at[0]][at[1]] - 2 * plain_element(left, right, size.depth, at[0], at[1]));
    });
    CHECK(error < 1e-11);
  }
}

TEST_CASE("pressure: the dense inverse inverts, and notices a singular matrix") {
  for (const int size : {1, 7, 48, 131}) {
    std::mt19937 engine(size);
    std::mt19937 same = engine;
    const DenseMatrix matrix = random_matrix(size, size, engine);
    DenseMatrix inverse = random_matrix(size, size, same);
    REQUIRE(invert_in_place(size, inverse.rows()));
    double error = 0;
    for_each_cell(CellBox<2>{{}, {size, size}}, [&](const Index<2>& at) {
      error +=
          std::abs(plain_element(matrix, inverse, size, at[0], at[1]) - (at[0] == at[1] ? 1 : 0));
    });
    CHECK(error < 1e-9);
    std::fill_n(inverse[size / 2], size, 0);
    CHECK_FALSE(invert_in_place(size, inverse.rows()));
  }
}

}  // namespace ghostcell::pressure_test
