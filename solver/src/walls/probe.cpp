#include <Eigen/Cholesky>
#include <algorithm>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/point_text.hpp"

namespace ghostcell {
namespace {

// Both in cells.
constexpr double fit_radius = 3.6;
constexpr double on_wall_slack = 0.02;

template <int Dim>
using ProbeTerms = std::vector<typename Relation<Dim>::Term>;

/// Between the centres round the point, or from the last two next to a side.
template <int Dim>
ProbeTerms<Dim> multilinear_terms(const Grid<Dim>& grid, const Vec<Dim>& at) {
  ProbeTerms<Dim> terms{{{}, 1}};
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = grid[a];
    int low = axis.locate(at[a]);
    if (at[a] < axis.centre(low)) --low;
    if (!axis.periodic()) low = std::clamp(low, 0, axis.cells() - 2);
    const double share = (at[a] - axis.centre(low)) / (axis.centre(low + 1) - axis.centre(low));
    for (int k = 0; k < (1 << a); ++k) {
      auto above = terms[k];
      above.cell[a] = axis.wrap(low + 1);
      above.weight *= share;
      terms[k].cell[a] = axis.wrap(low);
      terms[k].weight *= 1 - share;
      terms.push_back(above);
    }
  }
  return terms;
}

/// 1, then the coordinates, then their products.
template <int Dim>
Eigen::VectorXd monomials(const Vec<Dim>& x) {
  Eigen::VectorXd values((Dim + 1) * (Dim + 2) / 2);
  values[0] = 1;
  for (int a = 0, next = Dim + 1; a < Dim; ++a) {
    values[a + 1] = x[a];
    for (int b = a; b < Dim; ++b) values[next++] = x[a] * x[b];
  }
  return values;
}

/// The value at the point of a weighted least-squares polynomial through the fluid cells on its
/// side of the wall: quadratic, or of the highest degree that those cells determine.
template <int Dim>
ProbeTerms<Dim> fitted_terms(const Walls<Dim>& walls, const Vec<Dim>& at, const Index<Dim>& home,
                             const WallPoint<Dim>& wall) {
  const Grid<Dim>& grid = walls.grid;
  CellBox<Dim> near{home, home};
  for (int a = 0; a < Dim; ++a) near.begin[a] -= 4, near.end[a] += 5;
  ProbeTerms<Dim> terms;
  std::vector<Eigen::VectorXd> rows;
  for_each_cell(near, [&](Index<Dim> cell) {
    const Vec<Dim> centre = grid.centre(cell);
    Vec<Dim> offset = centre - at;
    for (int a = 0; a < Dim; ++a) {
      offset[a] /= fit_radius * grid[a].width(home[a]);
      cell[a] = grid[a].wrap(cell[a]);
    }
    const double closeness = 1 - dot(offset, offset);
    if (closeness <= 0 || !grid.box().contains(cell) || walls.tags(cell) != Tag::fluid) return;
    const bool behind = dot(centre - wall.point, wall.normal) < 0;
    if (behind && dot(walls.nearest_wall(centre).normal, wall.normal) < 0.5) return;
    terms.push_back({cell, closeness * closeness});
    rows.push_back(monomials(offset));
  });
  for (const int size : {(Dim + 1) * (Dim + 2) / 2, Dim + 1, 1}) {
    Eigen::MatrixXd normal_matrix = Eigen::MatrixXd::Zero(size, size);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      normal_matrix +=
          terms[k].weight * rows[k].head(size).lazyProduct(rows[k].head(size).transpose());
    }
    const Eigen::LDLT<Eigen::MatrixXd> factors(normal_matrix);
    if (!(factors.vectorD().minCoeff() > 1e-6 * factors.vectorD().maxCoeff())) continue;
    const Eigen::VectorXd first_row = factors.solve(Eigen::VectorXd::Unit(size, 0).eval());
    for (std::size_t k = 0; k < rows.size(); ++k)
      terms[k].weight *= first_row.dot(rows[k].head(size));
    return terms;
  }
  throw BadInput("the probe at " + point_text(at) +
                 " has no fluid cell near it; move it, or refine the grid");
}

}  // namespace

template <int Dim>
Probe<Dim> make_probe(const Walls<Dim>& walls, const Vec<Dim>& at) {
  Index<Dim> home{};
  for (int a = 0; a < Dim; ++a) {
    if (!(at[a] >= walls.grid[a].low() && at[a] <= walls.grid[a].high())) {
      throw BadInput("the probe at " + point_text(at) + " lies outside the domain; move it inside");
    }
    home[a] = walls.grid[a].locate(at[a]);
  }
  Probe<Dim> probe{at, -1, multilinear_terms(walls.grid, at)};
  if (walls.bodies.empty()) return probe;
  const WallPoint<Dim> wall = walls.nearest_wall(at);
  const Vec<Dim> widths = walls.grid.widths(home);
  const double slack = on_wall_slack * std::ranges::min(widths);
  if (wall.distance < -slack) {
    throw BadInput("the probe at " + point_text(at) + " lies inside a body; move it into the " +
                   "fluid, or onto the wall at " + point_text(wall.point));
  }
  const auto gap_to = [&](int body) {
    return std::abs(walls.bodies[body].shape->nearest(walls.on_body(at, body)).distance);
  };
  for (int body = 0; body < walls.bodies.size() && wall.distance <= slack; ++body) {
    if (probe.wall_of < 0 || gap_to(body) < gap_to(probe.wall_of)) probe.wall_of = body;
  }
  const auto is_fluid = [&](const auto& term) { return walls.tags(term.cell) == Tag::fluid; };
  if (wall.distance < norm(widths) || !std::ranges::all_of(probe.terms, is_fluid)) {
    probe.terms = fitted_terms(walls, at, home, wall);
  }
  return probe;
}

template Probe<2> make_probe(const Walls<2>&, const Vec<2>&);
template Probe<3> make_probe(const Walls<3>&, const Vec<3>&);

}  // namespace ghostcell
