// The rows that a scheme gives on real walls, against the polynomials that it claims to fit.
#include <fmt/format.h>

#include <Eigen/LU>
#include <set>

#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

/// Products of powers of the coordinates, which are measured from a ghost in its cell's widths.
template <int Dim>
struct PowersAtGhost {
  const Grid<Dim>& grid;
  const Ghost<Dim>& ghost;

  /// With the derivative along an axis, or with -1 none.
  double at(const Index<Dim>& powers, const Vec<Dim>& offset, int derivative = -1) const {
    double product = 1;
    for (int a = 0; a < Dim; ++a) {
      const double width = grid[a].width(ghost.cell[a]);
      if (a == derivative) product *= powers[a] / width;
      for (int k = a == derivative ? 1 : 0; k < powers[a]; ++k) product *= offset[a] / width;
    }
    return product;
  }
  double in_cell(const Index<Dim>& powers, const Index<Dim>& cell) const {
    return at(powers, grid.centre(cell) - grid.centre(ghost.cell));
  }
  double given(const Index<Dim>& powers, Condition condition) const {
    if (condition == Condition::dirichlet) return at(powers, ghost.to_wall());
    double slope = 0;
    for (int a = 0; a < Dim; ++a) slope += ghost.normal[a] * at(powers, ghost.to_wall(), a);
    return slope;
  }
};

template <int Dim>
struct RowErrors {
  CellBox<Dim> all_powers;
  double residual = 0;
  double from_inverse = 0;
  int inverted = 0;

  /// V has a row for each power, and a column for each cell and last for the wall.
  void add(const PowersAtGhost<Dim>& basis, const GhostRow<Dim>& row, Condition condition,
           bool may_invert) {
    const int cells = static_cast<int>(row.terms.size());
    Eigen::MatrixXd v(all_powers.count(), cells + 1);
    int power = 0;
    for_each_cell(all_powers, [&](const Index<Dim>& powers) {
      for (int k = 0; k < cells; ++k) v(power, k) = basis.in_cell(powers, row.terms[k].cell);
      v(power++, cells) = basis.given(powers, condition);
    });
    Eigen::VectorXd weights = Eigen::VectorXd::Constant(cells + 1, row.wall);
    for (int k = 0; k < cells; ++k) weights[k] = row.terms[k].weight;
    const Eigen::VectorXd at_ghost = Eigen::VectorXd::Unit(v.rows(), 0);
    residual = worse(residual, (v.lazyProduct(weights) - at_ghost).norm());
    if (!may_invert || v.rows() != v.cols()) return;
    const Eigen::FullPivLU<Eigen::MatrixXd> factors(v);
    if (!factors.isInvertible()) return;
    from_inverse = worse(from_inverse, (factors.solve(at_ghost) - weights).norm() / weights.norm());
    ++inverted;
  }

  void add(const PowersAtGhost<Dim>& basis, const std::vector<SurfaceTerm<Dim>>& surface) {
    if (surface.empty()) return;
    const Vec<Dim> wall = basis.ghost.to_wall();
    for_each_cell(all_powers, [&](const Index<Dim>& powers) {
      WallState<Dim> miss{basis.at(powers, wall), {}};
      for (int a = 0; a < Dim; ++a) miss.gradient[a] = basis.at(powers, wall, a);
      for (const SurfaceTerm<Dim>& term : surface) {
        miss.value -= term.value * basis.in_cell(powers, term.cell);
        miss.gradient -= term.gradient * basis.in_cell(powers, term.cell);
      }
      const double width = basis.grid[0].width(basis.ghost.cell[0]);
      residual = worse(residual, std::abs(miss.value) + width * norm(miss.gradient));
    });
  }
};

/// Stretched, and with cells twice as long along x, so that some stencils are extended.
template <int Dim>
Grid<Dim> uneven_grid() {
  const int cells = Dim == 2 ? 96 : 24;
  Grid<Dim> grid = box_grid<Dim>(cells, 0.3);
  grid.axes[1] = box_grid<Dim>(2 * cells, 0.3)[1];
  return grid;
}

template <int Dim>
void check_own_rows(const Subject& subject, const NamedScheme& named, Findings& findings) {
  RowErrors<Dim> errors;
  errors.all_powers.end.fill(named.claims.exact_degree + 1);
  double ghosts = 0;
  double own = 0;
  for (const Specimen<Dim>& specimen : curved_specimens<Dim>()) {
    const Walls<Dim> walls =
        subject.walls<Dim>(uneven_grid<Dim>(), {specimen.body}, {named.scheme});
    std::set<Vec<Dim>> fallen_back;
    for (const Fallback<Dim>& fallback : walls.fallbacks) fallen_back.insert(fallback.place);
    ghosts += static_cast<double>(walls.ghosts.size());
    for (std::size_t i = 0; i < walls.ghosts.size(); ++i) {
      if (fallen_back.contains(walls.grid.centre(walls.ghosts[i].cell))) continue;
      ++own;
      const PowersAtGhost<Dim> basis{walls.grid, walls.ghosts[i]};
      const SchemeRows<Dim>& rows = walls.rows[i];
      errors.add(basis, rows.dirichlet, Condition::dirichlet, true);
      errors.add(basis, rows.neumann, Condition::neumann, true);
      if (rows.pressure) errors.add(basis, *rows.pressure, Condition::neumann, false);
      errors.add(basis, rows.surface);
    }
  }
  findings.at_least("used", "share of the ghosts on smooth walls that do not fall back",
                    own / ghosts, 0.9);
  findings.at_most("exact",
                   fmt::format("largest error of a row, for powers up to {} along each axis",
                               named.claims.exact_degree),
                   errors.residual, 1e-10);
  if (errors.inverted == 0 || named.claims.exact_degree == 0) return;
  findings.at_most("difference",
                   fmt::format("weights against inverted V, worst of {} rows", errors.inverted),
                   errors.from_inverse, 1e-10);
}

template <int Dim>
void add_own_rows_in(Catalogue& catalogue) {
  for (const NamedScheme& named : all_schemes(Dim)) {
    if (!named.has_own_rows) continue;
    catalogue.push_back({fmt::format("weights.rows.{}d.{}", Dim, named.name),
                         [=](const Subject& subject, Findings& findings) {
                           check_own_rows<Dim>(subject, named, findings);
                         }});
  }
}

}  // namespace

void add_own_rows_studies(Catalogue& catalogue) {
  add_own_rows_in<2>(catalogue);
  add_own_rows_in<3>(catalogue);
}

}  // namespace ghostcell::verify
