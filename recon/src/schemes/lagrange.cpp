// The paper's idea on three or four cells per axis: tensor-product Lagrange interpolation, from the
// ghost G into the fluid along the signs of the normal.
//
//   o --- o --- o     With L_c the product of the axes' Lagrange polynomials of cell c,
//   |     |     |
//   o --- o --- o       phi(S) = the sum of L_c(S) phi_c,
//   |  S  |     |
//   G --- o --- o     and likewise for d(phi)/dn. Solving either for phi_G gives a row.
#include <algorithm>

#include "recon/src/schemes/built_in.hpp"

namespace ghostcell::detail {
namespace {

/// The Lagrange polynomials of up to five cells of an axis, and their slopes, at one place.
struct AxisBasis {
  int count = 0;
  std::array<int, 5> cells{};
  std::array<double, 5> value{1, 1, 1, 1, 1};
  std::array<double, 5> slope{};

  /// Of `cell_count` cells, `step` apart. `place` is measured from the centre of cell `origin`.
  AxisBasis(const Axis& axis, int first, int step, int cell_count, int origin, double place)
      : count(cell_count) {
    for (int k = 0; k < count; ++k) cells[k] = first + k * step;
    if (first != origin && std::count(cells.begin(), cells.begin() + count, origin) > 0) {
      std::iter_swap(cells.begin(), std::ranges::find(cells, origin));  // its own term comes first
    }
    const auto x = [&](int k) { return axis.centre(cells[k]) - axis.centre(origin); };
    for (int k = 0; k < count; ++k) {
      for (int other = 0; other < count; ++other) {
        if (other == k) continue;
        slope[k] = (slope[k] * (place - x(other)) + value[k]) / (x(k) - x(other));
        value[k] *= (place - x(other)) / (x(k) - x(other));
      }
    }
  }
  AxisBasis() = default;
};

/// From one cell of the stencil to the next along each axis. That is one cell into the fluid, or
/// more where the paper's stencil is extended; even spacing keeps the weights small. Above
/// alpha = 1 / (the cells in a line) the next cell's weight exceeds 1. If that is a ghost too, as
/// in the rows of them on long cells, errors would grow from one to the next, so the step is
/// doubled.
template <int Dim>
Index<Dim> stencil_steps(const Ghost<Dim>& ghost, const Surroundings<Dim>& around, int count) {
  Index<Dim> steps{};
  for (int a = 0; a < Dim; ++a) {
    const bool in_chain =
        ghost.alpha[a] > 1.0 / count + 1e-6 && !around.is_fluid(ghost.corner(1 << a));
    steps[a] = (in_chain ? 2 : 1) * (ghost.far[a] - ghost.cell[a]);
  }
  return steps;
}

/// Along an axis that lies in the wall only the gradient has weights. It is central where it can
/// be. `corner` is the stencil's farthest cell along the other axes.
template <int Dim>
AxisBasis tangential_basis(const Surroundings<Dim>& around, Index<Dim> corner, int a, int count) {
  const Axis& axis = around.grid()[a];
  const int own = corner[a];
  const auto reaches = [&](int steps) {
    corner[a] = own + steps;
    return around.can_read(corner);
  };
  for (int side = count - 2; side > 0; --side) {
    if (reaches(-side) && reaches(side)) return {axis, own - side, 1, 2 * side + 1, own, 0};
  }
  for (const int step : {-1, 1}) {
    for (int reach = count - 1; reach > 0; --reach) {
      if (reaches(reach * step)) return {axis, own, step, reach + 1, own, 0};
    }
  }
  return {axis, own, 1, 1, own, 0};
}

/// The polynomial's value and gradient at S. The ghost's own term is the first.
template <int Dim>
std::vector<SurfaceTerm<Dim>> tensor_product(const PerAxis<AxisBasis, Dim>& bases) {
  CellBox<Dim> nodes;
  for (int a = 0; a < Dim; ++a) nodes.end[a] = bases[a].count;
  std::vector<SurfaceTerm<Dim>> terms;
  terms.reserve(nodes.count());
  for_each_cell(nodes, [&](const Index<Dim>& node) {
    SurfaceTerm<Dim> term{{}, 1, {}};
    for (int a = 0; a < Dim; ++a) {
      term.cell[a] = bases[a].cells[node[a]];
      term.gradient *= bases[a].value[node[a]];
      term.gradient[a] = term.value * bases[a].slope[node[a]];
      term.value *= bases[a].value[node[a]];
    }
    if (term.value != 0 || dot(term.gradient, term.gradient) != 0) terms.push_back(term);
  });
  return terms;
}

/// Solves the sum of share(term) * phi = (what is given) for the first term's cell.
template <int Dim, class Share>
GhostRow<Dim> solved_for_ghost(const std::vector<SurfaceTerm<Dim>>& terms, const Share& share) {
  GhostRow<Dim> row{{}, 1 / share(terms.front())};
  row.terms.reserve(terms.size() - 1);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    row.terms.push_back({terms[k].cell, -share(terms[k]) * row.wall});
  }
  return row;
}

/// The pressure has no wall condition. Each axis that leads straight into the fluid extrapolates a
/// polynomial from the next `count` cells, and counts by the square of its share of the normal,
/// measured in cells. Lines through other ghosts would magnify errors, so they serve only a ghost
/// that touches no fluid.
template <int Dim>
std::optional<GhostRow<Dim>> extrapolated_pressure(const Ghost<Dim>& ghost, const Index<Dim>& steps,
                                                   const Surroundings<Dim>& around, int count) {
  const auto along = [&](int axis, int cells) {
    Index<Dim> cell = ghost.cell;
    cell[axis] += cells;
    return cell;
  };
  Index<Dim> strides{};
  bool touches_fluid = false;
  for (int a = 0; a < Dim; ++a) {
    const int step = std::clamp(steps[a], -1, 1);
    if (step == 0 || !around.is_fluid(along(a, step))) continue;
    touches_fluid = true;
    // Across a notch one cell wide, two ghosts would feed each other's errors.
    if (around.is_fluid(along(a, 2 * step))) strides[a] = step;
  }
  if (!touches_fluid) strides = steps;
  if (strides == Index<Dim>{}) return std::nullopt;

  GhostRow<Dim> row;
  double total = 0;
  for (int a = 0; a < Dim; ++a) {
    const int own = ghost.cell[a];
    const int step = strides[a];
    if (step == 0) continue;
    if (!around.can_read(along(a, count * step))) return std::nullopt;
    const AxisBasis line(around.grid()[a], own + step, step, count, own, 0);
    const double share = std::pow(ghost.normal[a] / (step * around.grid()[a].width(own)), 2);
    for (int k = 0; k < count; ++k)
      row.terms.push_back({along(a, (k + 1) * step), share * line.value[k]});
    total += share;
  }
  for (auto& term : row.terms) term.weight /= total;
  return row;
}

/// On `Count` cells along each axis.
template <int Count, int Dim>
std::optional<SchemeRows<Dim>> lagrange_rows(const Ghost<Dim>& ghost,
                                             const Surroundings<Dim>& around) {
  const Index<Dim> steps = stencil_steps(ghost, around, Count);
  PerAxis<AxisBasis, Dim> bases;
  Index<Dim> corner = ghost.cell;
  for (int a = 0; a < Dim; ++a) {
    if (ghost.normal[a] == 0) continue;
    corner[a] = ghost.cell[a] + (Count - 1) * steps[a];
    bases[a] = {around.grid()[a], ghost.cell[a],     steps[a], Count,
                ghost.cell[a],    ghost.to_wall()[a]};
  }
  if (!around.can_read(corner)) return std::nullopt;
  for (int a = 0; a < Dim; ++a) {
    if (ghost.normal[a] == 0) bases[a] = tangential_basis(around, corner, a, Count);
  }
  SchemeRows<Dim> rows;
  rows.surface = tensor_product<Dim>(bases);
  rows.dirichlet = solved_for_ghost(rows.surface, [](const auto& term) { return term.value; });
  rows.neumann = solved_for_ghost(
      rows.surface, [&](const auto& term) { return dot(term.gradient, ghost.normal); });
  rows.pressure = extrapolated_pressure(ghost, steps, around, Count);
  rows.mend_opposite_faces = !rows.pressure;
  return rows;
}

/// A mode z^j meets the row where 1 - alpha d + alpha (alpha - 1) d^2 / 2 = 0, with d = 1 - z.
double quadratic_stable_alpha(double courant) {
  const double d = 1 + smallest_stable_mode(courant);
  const double middle = 1 + d / 2;
  return (middle - std::sqrt(middle * middle - 2)) / d;
}

}  // namespace

WallScheme quadratic_scheme() {
  return {.name = "hgc_quadratic",
          .rows_2d = lagrange_rows<3, 2>,
          .rows_3d = lagrange_rows<3, 3>,
          .claims = {.value_walls = 2,
                     .flux_walls = 2,
                     .wall_gradient = 2,
                     .wall_pressure = 2,
                     .exact_degree = 2,
                     .stable_alpha = quadratic_stable_alpha,
                     .coarsest_boundary_layer = 0.5}};
}

WallScheme cubic_scheme() {
  return {.name = "hgc_cubic",
          .rows_2d = lagrange_rows<4, 2>,
          .rows_3d = lagrange_rows<4, 3>,
          .claims = {.value_walls = 3,
                     .flux_walls = 3,
                     .wall_gradient = 2,
                     .wall_pressure = 2,
                     .exact_degree = 3,

                     .coarsest_boundary_layer = 0.5}};
}

}  // namespace ghostcell::detail
