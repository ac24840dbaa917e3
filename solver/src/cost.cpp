// Work is counted in products: the multiply-adds of a dense matrix product that take as long. The
// dense parts are counted, and the other numbers are fitted to the built-in cases.
#include "ghostcell/solver/cost.hpp"

#include "ghostcell/solver/stopwatch.hpp"
#include "solver/src/box/poisson/strips.hpp"
#include "solver/src/wall_motion.hpp"
#include "solver/src/walls/pressure/wall_symmetry.hpp"
#include "solver/src/walls/pressure/wall_terms.hpp"

namespace ghostcell {
namespace {

double seconds_per_product() {
  static const double seconds = [] {
    constexpr int size = 96;
    const DenseMatrix factor(size, size);
    DenseMatrix product(size, size);
    return best_seconds(
               50,
               [&] {
                 multiply({size, size, size}, plain(factor.rows()), factor.rows(), product.rows());
               }) /
           (size * size * size);
  }();
  return seconds;
}

/// The products of the pressure's parts.
class PressureWork {
 public:
  explicit PressureWork(const PressureEquations& equations)
      : box_(equations.box), unknowns_(equations.unknowns()), symmetry_(wall_symmetry(equations)) {
    const std::vector<bool> walled = planes_with_walls(equations);
    wall_planes_ = static_cast<double>(std::ranges::count(walled, true));
    const auto span = walled.rend() - std::find(walled.rbegin(), walled.rend(), true) -
                      (std::ranges::find(walled, true) - walled.begin());
    core_planes_ =
        chain_planes(box_[0].periodic || box_.sealed() ? cells(0) : std::max<double>(span, 0));
  }

  double box_solve() const {
    constexpr double per_cell = 100;
    return plane() *
           (cells(0) * (per_cell + 2 * folded(2)) + chain_planes(cells(0)) * 2 * folded(1));
  }
  /// From the walls' sources to their misfit.
  double wall_solve() const {
    return plane() * (30 * core_planes_ + wall_planes_ * rows_of_z()) + 20 * unknowns_ * cells(1);
  }
  double inverse_product() const { return 6 * unknowns_ * symmetry_.part(); }

  double modes() const {
    double products = 0;
    for (const int a : {1, 2}) {
      const bool rotated = box_[a].periodic && !box_[a].mirror_symmetric();
      products += cells(a) * folded(a) * (3000 + (rotated ? 50 * cells(a) : 0));
    }
    return products;
  }
  double inverse() const {
    const double part = symmetry_.part();
    const bool layers = symmetry_.kind == WallSymmetry::Kind::layers;
    // In 2D most waves die out within a part of the body.
    const double felt =
        cells(2) == 1 || layers ? std::min(1.0, 15 / std::sqrt(wall_planes_ + 1)) : 1;
    const double along_z = layers ? 0 : part * wall_planes_ * plane() * rows_of_z() / 4;
    return felt * part * unknowns_ * (500 + 10 * cells(1)) + along_z + 2 * unknowns_ * part * part;
  }

 private:
  double cells(int axis) const { return box_[axis].cells(); }
  double plane() const { return cells(1) * cells(2); }
  double folded(int axis) const {
    return box_[axis].mirror_symmetric() ? cells(axis) / 2 : cells(axis);
  }
  /// That the walls cross in one plane.
  double rows_of_z() const { return std::min(cells(2) - 1, unknowns_ / (2 * wall_planes_ + 1)); }
  /// Among so many planes, which include the walls'.
  double chain_planes(double planes) const {
    return strips_suit(box_) ? wall_planes_ + (planes - wall_planes_) / (widest_strip + 1) : planes;
  }

  const BoxOperator& box_;
  double unknowns_;
  WallSymmetry symmetry_;
  double wall_planes_ = 0;
  double core_planes_ = 0;
};

/// To evaluate one number of a formula, in every cell.
template <int Dim, class T>
double products_of(const Given<Dim, T>& given) {
  constexpr double per_number = 4000;
  return given && !given.uniform ? per_number * sizeof(T) / sizeof(double) : 0;
}

/// In a step, apart from the pressure.
template <int Dim>
double products_per_cell(const Problem<Dim>& problem) {
  constexpr double per_field = Dim == 2 ? 400 : 700;
  constexpr std::array with_subgrid{1.0, 1.7, 3.5};
  const auto at_each_stage = [](const auto& given) {
    return given.varies_until > 0 ? products_of(given) : 0;
  };
  return per_field * (Dim + (problem.scalar ? 1 : 0)) *
             with_subgrid[static_cast<int>(problem.subgrid.kind)] +
         at_each_stage(problem.force) +
         (problem.scalar ? at_each_stage(problem.scalar->source) : 0);
}

template <int Dim>
double products_to_start_a_cell(const Problem<Dim>& problem) {
  constexpr double to_allocate = 4000;
  return to_allocate + products_per_cell(problem) + products_of(problem.initial_velocity) +
         products_of(problem.initial_pressure) + products_of(problem.force) +
         (problem.scalar ? products_of(problem.scalar->initial) : 0);
}

}  // namespace

template <int Dim>
Cost estimate_cost(const Problem<Dim>& problem, const Walls<Dim>& walls) {
  using Solver = PressureOptions::Solver;
  constexpr double to_start_at_all = 5e7;
  constexpr double per_ghost_and_step = 1e4 * Dim;
  constexpr double per_cell_of_hypre = 1.2e4 * Dim;
  constexpr double usual_iterations = 20;
  // A body has images beyond periodic sides.
  const double to_lay_a_ghost =
      1e5 * Dim * std::exp2(std::ranges::count_if(walls.grid.axes, &Axis::periodic));
  const auto cells = static_cast<double>(walls.grid.cells());
  const auto ghosts = static_cast<double>(walls.ghosts.size());
  const PressureEquations equations = pressure_equations(problem, walls);
  const PressureWork pressure(equations);
  const Solver solver = plan_pressure(problem, walls, 1).solver;

  double solve = per_cell_of_hypre * cells;
  double setup =
      to_start_at_all + products_to_start_a_cell(problem) * cells + to_lay_a_ghost * ghosts;
  if (solver == Solver::direct) {
    solve = pressure.box_solve() + pressure.wall_solve() + pressure.inverse_product();
    setup += pressure.inverse();
  } else if (solver == Solver::krylov) {
    solve = pressure.box_solve() + usual_iterations * pressure.wall_solve();
  }
  setup += solve + (solver == Solver::hypre ? solve : pressure.modes());

  double step = products_per_cell(problem) * cells + per_ghost_and_step * ghosts + 3 * solve;
  const auto is_free = [](const Obstacle<Dim>& one) {
    return one.motion && std::ranges::count(one.motion->free, true) > 0;
  };
  if (std::ranges::any_of(problem.obstacles, is_free)) step *= 1.5;  // one or two trials
  if (walls_move(problem, walls)) step += to_lay_a_ghost * ghosts;
  return {setup * seconds_per_product(), step * seconds_per_product()};
}

template Cost estimate_cost(const Problem<2>&, const Walls<2>&);
template Cost estimate_cost(const Problem<3>&, const Walls<3>&);

}  // namespace ghostcell
