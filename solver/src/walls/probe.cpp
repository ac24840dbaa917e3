#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/point_text.hpp"

namespace ghostcell {
namespace {

constexpr double on_wall_slack = 0.02;  // in cells

template <int Dim>
using ProbeTerms = std::vector<typename Relation<Dim>::Term>;

/// Through `order` centres along each axis: those round the point, or the last ones at a side.
template <int Dim>
ProbeTerms<Dim> lagrange_terms(const Grid<Dim>& grid, const Vec<Dim>& at, int order) {
  ProbeTerms<Dim> terms{{{}, 1}};
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = grid[a];
    const int count = std::min(order, axis.cells());
    int low = axis.locate(at[a]);
    low -= at[a] < axis.centre(low) ? count / 2 : (count - 1) / 2;
    if (!axis.periodic()) low = std::clamp(low, 0, axis.cells() - count);
    const ProbeTerms<Dim> before = std::exchange(terms, {});
    for (int i = low; i < low + count; ++i) {
      double share = 1;
      for (int j = low; j < low + count; ++j) {
        if (j != i) share *= (at[a] - axis.centre(j)) / (axis.centre(i) - axis.centre(j));
      }
      for (auto term : before) {
        term.cell[a] = axis.wrap(i);
        term.weight *= share;
        terms.push_back(term);
      }
    }
  }
  return terms;
}

template <int Dim>
constexpr int monomials_up_to(int degree) {
  return degree == 0 ? 1 : monomials_up_to<Dim>(degree - 1) * (Dim + degree) / degree;
}

/// Up to the third degree, the lowest first.
template <int Dim>
Eigen::VectorXd monomials(const Vec<Dim>& x) {
  Eigen::VectorXd values(monomials_up_to<Dim>(3));
  values[0] = 1;
  for (int a = 0, square = Dim + 1, cube = monomials_up_to<Dim>(2); a < Dim; ++a) {
    values[a + 1] = x[a];
    for (int b = a; b < Dim; ++b) {
      values[square++] = x[a] * x[b];
      for (int c = b; c < Dim; ++c) values[cube++] = x[a] * x[b] * x[c];
    }
  }
  return values;
}

/// The value at the point of a weighted least-squares polynomial through the fluid cells on its
/// side of the wall: quadratic or cubic, or of the highest degree that those cells determine.
template <int Dim>
ProbeTerms<Dim> fitted_terms(const Walls<Dim>& walls, const Vec<Dim>& at, const Index<Dim>& home,
                             const WallPoint<Dim>& wall, int order) {
  const double fit_radius = order == 4 ? 4.9 : 3.6;  // in cells
  const Grid<Dim>& grid = walls.grid;
  CellBox<Dim> near{home, home};
  for (int a = 0; a < Dim; ++a) near.begin[a] -= 5, near.end[a] += 6;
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
  for (int degree = order == 4 ? 3 : 2; degree >= 0; --degree) {
    const int size = monomials_up_to<Dim>(degree);
    Eigen::MatrixXd normal_matrix = Eigen::MatrixXd::Zero(size, size);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      normal_matrix +=
          terms[k].weight * rows[k].head(size).lazyProduct(rows[k].head(size).transpose());
    }
    const Eigen::LDLT<Eigen::MatrixXd> factors(normal_matrix);
    if (!(factors.vectorD().minCoeff() >
          (degree == 3 ? 1e-8 : 1e-6) * factors.vectorD().maxCoeff()))
      continue;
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
Probe<Dim> make_probe(const Walls<Dim>& walls, const Vec<Dim>& at, int order) {
  Index<Dim> home{};
  for (int a = 0; a < Dim; ++a) {
    if (!(at[a] >= walls.grid[a].low() && at[a] <= walls.grid[a].high())) {
      throw BadInput("the probe at " + point_text(at) + " lies outside the domain; move it inside");
    }
    home[a] = walls.grid[a].locate(at[a]);
  }
  Probe<Dim> probe{at, -1, lagrange_terms(walls.grid, at, order)};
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
  if (wall.distance < order * norm(widths) / 2 || !std::ranges::all_of(probe.terms, is_fluid)) {
    probe.terms = fitted_terms(walls, at, home, wall, order);
  }
  return probe;
}

template <int Dim>
Probe<Dim> make_probe(const Walls<Dim>& walls, const Vec<Dim>& at) {
  return make_probe(walls, at, 2);
}

template Probe<2> make_probe(const Walls<2>&, const Vec<2>&, int);
template Probe<3> make_probe(const Walls<3>&, const Vec<3>&, int);
template Probe<2> make_probe(const Walls<2>&, const Vec<2>&);
template Probe<3> make_probe(const Walls<3>&, const Vec<3>&);

}  // namespace ghostcell
