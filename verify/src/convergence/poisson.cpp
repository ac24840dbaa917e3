// Poisson's equation with the ghosts' relations as rows of the matrix, solved by sparse LU.
#include <fmt/core.h>

#include <Eigen/SparseLU>

#include "verify/src/orders.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

/// On a uniform grid, with exact values just outside the box. Row i belongs to cell i.
class PoissonSystem {
 public:
  PoissonSystem(const Walls<2>& walls, Condition condition)
      : walls_(walls), condition_(condition), right_(walls.grid.cells() + 1) {
    right_.setZero();
    for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
      if (walls.tags(cell) == Tag::fluid) {
        add_fluid_row(cell);
      } else {
        entries_.emplace_back(row(cell), row(cell), 1);
      }
    });
    for (const Relation<2>& relation : ghost_relations(walls, condition)) add_ghost_row(relation);
    entries_.emplace_back(last(), floating() ? row(walls.regions.front().first_cell) : last(), 1);
  }

  /// Sealed in by Neumann walls, the solution has a free constant, and exists only if the source
  /// is shifted evenly. The last unknown is that shift, and the last row fixes the constant.
  bool floating() const {
    return condition_ == Condition::neumann && walls_.bodies.front().fluid_inside;
  }

  Eigen::VectorXd solve() const {
    Eigen::SparseMatrix<double> matrix(right_.size(), right_.size());
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(matrix);
    if (factors.info() != Eigen::Success) return Eigen::VectorXd::Constant(right_.size(), NAN);
    return factors.solve(right_);
  }

 private:
  int row(const Index<2>& cell) const { return static_cast<int>(walls_.grid.number(cell)); }
  int last() const { return static_cast<int>(walls_.grid.cells()); }

  void add_fluid_row(const Index<2>& cell) {
    const Grid<2>& grid = walls_.grid;
    const int i = row(cell);
    right_[i] = -grid.volume(cell) * smooth_field(grid.centre(cell)).laplacian;
    if (floating()) entries_.emplace_back(i, last(), grid.volume(cell));
    for (int side = 0; side < 4; ++side) {
      Index<2> beyond = cell;
      beyond[side / 2] += side % 2 == 0 ? -1 : 1;
      entries_.emplace_back(i, i, 1);
      if (grid.box().contains(beyond)) {
        entries_.emplace_back(i, row(beyond), -1);
      } else {
        right_[i] += smooth_field(grid.centre(beyond)).value;
      }
    }
  }

  void add_ghost_row(const Relation<2>& relation) {
    const int i = row(relation.cell);
    for (const auto& term : relation.terms()) {
      entries_.emplace_back(i, row(term.cell), -term.weight);
    }
    const Vec<2> point = walls_.wall_point(walls_.ghosts[relation.ghost]);
    right_[i] = relation.wall * wall_datum(walls_, smooth_field<2>, condition_, point);
  }

  const Walls<2>& walls_;
  Condition condition_;
  std::vector<Eigen::Triplet<double>> entries_;
  Eigen::VectorXd right_;
};

SplitNorms poisson_errors(const Walls<2>& walls, Condition condition) {
  const PoissonSystem system(walls, condition);
  const Eigen::VectorXd solution = system.solve();
  const auto error = [&](const Index<2>& cell) {
    return solution.data()[walls.grid.number(cell)] - smooth_field(walls.grid.centre(cell)).value;
  };
  return fluid_norms<2>(walls, error, system.floating());
}

Study poisson_study(const Specimen<2>& specimen, Condition condition, const NamedScheme& named) {
  return {
      fmt::format("convergence.poisson.{}.{}.{}", specimen.name, name_of(condition), named.name),
      [=](const Subject& subject, Findings& findings) {
        for (const int cells : {24, 34, 48, 68, 96, 136}) {
          const Walls<2> walls =
              subject.walls<2>(box_grid<2>(cells), {specimen.body}, {named.scheme});
          findings.table.add_row(2.0 / cells);
          findings.table.record("solution", poisson_errors(walls, condition));
        }
        const double order = condition == Condition::dirichlet ? second_order : rough_first_order;
        (named.claimed_stable() ? check_orders : report_orders)(
            findings, {{"solution", order}, {"solution", order, "wall"}});
      }};
}

}  // namespace

void add_poisson_studies(Catalogue& catalogue) {
  for (const Specimen<2>& specimen : curved_specimens<2>()) {
    for (const Condition condition : both_conditions) {
      for (const NamedScheme& named : all_schemes) {
        catalogue.push_back(poisson_study(specimen, condition, named));
      }
    }
  }
}

}  // namespace ghostcell::verify
