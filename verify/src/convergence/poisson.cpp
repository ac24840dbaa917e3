// Poisson's equation with the ghosts' rows in the matrix, solved by sparse LU, or in 3D BiCGSTAB.
#include <fmt/format.h>

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseLU>

#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

/// On a uniform grid, with exact values just outside the box. Row i belongs to cell i.
template <int Dim>
class PoissonSystem {
 public:
  PoissonSystem(const Walls<Dim>& walls, Condition condition)
      : walls_(walls), condition_(condition), right_(walls.grid.cells()) {
    right_.setZero();
    for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
      if (walls.tags(cell) == Tag::fluid) {
        add_fluid_row(cell);
      } else {
        entries_.emplace_back(row(cell), row(cell), 1);
      }
    });
    for (int ghost = 0; ghost < std::ssize(walls.ghosts); ++ghost) add_ghost_row(ghost);
  }

  /// Sealed in by Neumann walls, the solution has a free constant, and exists only if the source
  /// is shifted evenly. Taking one cell's value for that shift settles both.
  bool floating() const {
    return condition_ == Condition::neumann && walls_.bodies.front().fluid_inside;
  }

  Eigen::VectorXd solve() const {
    Eigen::SparseMatrix<double> matrix(right_.size(), right_.size());
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    if constexpr (Dim == 2) {
      const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(matrix);
      if (factors.info() == Eigen::Success) return factors.solve(right_);
    } else {
      Eigen::BiCGSTAB<Eigen::SparseMatrix<double>> solver(matrix);
      Eigen::VectorXd solution = solver.setTolerance(1e-10).setMaxIterations(1000).solve(right_);
      if (solver.info() == Eigen::Success) return solution;
    }
    return Eigen::VectorXd::Constant(right_.size(), NAN);
  }

 private:
  int row(const Index<Dim>& cell) const { return static_cast<int>(walls_.grid.number(cell)); }

  void add_fluid_row(const Index<Dim>& cell) {
    const Grid<Dim>& grid = walls_.grid;
    const double h2 = grid[0].width(0) * grid[0].width(0);
    const int i = row(cell);
    right_[i] = -h2 * smooth_field(grid.centre(cell)).laplacian;
    if (floating()) entries_.emplace_back(i, row(walls_.regions.front().first_cell), h2);
    for (int side = 0; side < 2 * Dim; ++side) {
      Index<Dim> beyond = cell;
      beyond[side / 2] += side % 2 == 0 ? -1 : 1;
      entries_.emplace_back(i, i, 1);
      if (grid.box().contains(beyond)) {
        entries_.emplace_back(i, row(beyond), -1);
      } else {
        right_[i] += smooth_field(grid.centre(beyond)).value;
      }
    }
  }

  void add_ghost_row(int number) {
    const Ghost<Dim>& ghost = walls_.ghosts[number];
    const GhostRow<Dim> relation = ghost_row(walls_, number, condition_);
    const int i = row(ghost.cell);
    for (const auto& term : relation.terms) entries_.emplace_back(i, row(term.cell), -term.weight);
    right_[i] =
        relation.wall * wall_datum(walls_, smooth_field<Dim>, condition_, walls_.wall_point(ghost));
  }

  const Walls<Dim>& walls_;
  Condition condition_;
  std::vector<Eigen::Triplet<double>> entries_;
  Eigen::VectorXd right_;
};

template <int Dim>
SplitNorms poisson_errors(const Walls<Dim>& walls, Condition condition) {
  const PoissonSystem<Dim> system(walls, condition);
  const Eigen::VectorXd solution = system.solve();
  const auto error = [&](const Index<Dim>& cell) {
    return solution.data()[walls.grid.number(cell)] - smooth_field(walls.grid.centre(cell)).value;
  };
  return fluid_norms<Dim>(walls, error, system.floating());
}

template <int Dim>
Study poisson_study(const Specimen<Dim>& specimen, Condition condition, const NamedScheme& named) {
  return {
      fmt::format("convergence.poisson.{}.{}.{}", specimen.name, name_of(condition), named.name),
      [=](const Subject& subject, Findings& findings) {
        for (const int cells :
             Dim == 2 ? std::vector{24, 34, 48, 68, 96, 136} : std::vector{24, 32, 42, 56}) {
          const Walls<Dim> walls =
              subject.walls<Dim>(box_grid<Dim>(cells), {specimen.body}, {named.scheme});
          findings.table.add_row(2.0 / cells);
          findings.table.record("solution", poisson_errors(walls, condition));
        }
        const double order = condition == Condition::dirichlet ? second_order : rough_first_order;
        hold_to_claims(findings, named, condition,
                       {{"solution", order}, {"solution", order, "wall"}});
      }};
}

template <int Dim>
void add_poisson_in(Catalogue& catalogue) {
  for (const Specimen<Dim>& specimen : curved_specimens<Dim>()) {
    for (const Condition condition : both_conditions) {
      for (const NamedScheme& named : all_schemes(Dim)) {
        if (Dim == 3 && !named.claims_solutions()) continue;  // too costly for a mere report
        catalogue.push_back(poisson_study(specimen, condition, named));
      }
    }
  }
}

}  // namespace

void add_poisson_studies(Catalogue& catalogue) {
  add_poisson_in<2>(catalogue);
  add_poisson_in<3>(catalogue);
}

}  // namespace ghostcell::verify
