// Filling ghost cells. `field(cell)` is a reference to a cell's value, as from a FieldView.
// On a periodic grid a stencil may name a cell past a side. fill_ghosts wraps it; with the other
// functions that is left to `field`.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// What is given at one ghost's wall point.
struct WallValue {
  Condition condition = Condition::dirichlet;
  double value = 0;
};

namespace detail {

/// Solves a small row-major system without allocating. A singular one gives NaN.
void solve_cycle_system(int size, const double* matrix, double* values);

template <int Dim, class Field, class Wall>
void fill_cycle(const Ghost<Dim>* members, std::size_t first, const Field& field, Wall& wall) {
  const int size = members->block;
  PerAxis<double, largest_cycle * largest_cycle> matrix{};
  PerAxis<double, largest_cycle> values{};
  for (int row = 0; row < size; ++row) {
    const WallValue given = wall(first + row);
    const Weights<Dim> weights = closed_form_weights(members[row], given.condition);
    matrix[row * size + row] = 1;
    values[row] = weights.wall * given.value;
    for (int c = 1; c < stencil_corners<Dim>; ++c) {
      if (weights.corner[c] == 0) continue;
      const Index<Dim> cell = members[row].corner(c);
      int column = 0;
      while (column < size && members[column].cell != cell) ++column;
      if (column < size) {
        matrix[row * size + column] -= weights.corner[c];
      } else {
        values[row] += weights.corner[c] * field(cell);
      }
    }
  }
  solve_cycle_system(size, matrix.data(), values.data());
  for (int row = 0; row < size; ++row) field(members[row].cell) = values[row];
}

}  // namespace detail

/// Fills ghosts[begin] up to ghosts[end] in order, each once, by the paper's closed form. `wall(i)`
/// is ghost i's WallValue. Call it level by level to exchange values between processes in between.
template <int Dim, class Field, class Wall>
void fill_in_order(const std::vector<Ghost<Dim>>& ghosts, std::size_t begin, std::size_t end,
                   const Field& field, Wall&& wall) {
  for (std::size_t i = begin; i < end; i += ghosts[i].block) {
    const Ghost<Dim>& ghost = ghosts[i];
    if (ghost.block > 1) {
      detail::fill_cycle(&ghost, i, field, wall);
      continue;
    }
    const WallValue given = wall(i);
    const Weights<Dim> weights = closed_form_weights(ghost, given.condition);
    double value = weights.wall * given.value;
    for (int c = 1; c < stencil_corners<Dim>; ++c) {
      if (weights.corner[c] != 0) value += weights.corner[c] * field(ghost.corner(c));
    }
    field(ghost.cell) = value;
  }
}

struct SweepChange {
  double largest_change = 0;
  double largest_value = 0;

  bool within(double tolerance) const { return !(largest_change > tolerance * largest_value); }
};

namespace detail {

/// Sets a cell to `value` plus its terms, and notes the change.
template <class Cell, class Terms, class Field>
void relax(const Cell& cell, const Terms& terms, double value, const Field& field,
           SweepChange& sweep) {
  for (const auto& term : terms) {
    const double read = field(term.cell);
    value += term.weight * read;
    sweep.largest_value = std::max(sweep.largest_value, std::abs(read));
  }
  sweep.largest_change = std::max(sweep.largest_change, std::abs(value - field(cell)));
  sweep.largest_value = std::max(sweep.largest_value, std::abs(value));
  field(cell) = value;
}

}  // namespace detail

/// One Gauss-Seidel sweep over stored relations. `given(i)` is the number at ghost i's wall point.
template <int Dim, class Field, class Given>
SweepChange sweep_relations(const std::vector<Relation<Dim>>& relations, const Field& field,
                            Given&& given) {
  SweepChange sweep;
  for (const Relation<Dim>& relation : relations) {
    detail::relax(relation.cell, relation.terms(), relation.wall * given(relation.ghost), field,
                  sweep);
  }
  return sweep;
}

inline constexpr double sweep_tolerance = 1e-13;
inline constexpr int most_sweeps = 1000;

/// One assignment of a fill: `cell` gets the value of `row`, with what is given at `ghost`.
template <int Dim>
struct FillStep {
  Index<Dim> cell{};
  int ghost = 0;
  GhostRow<Dim> row{};
};

/// The steps that solve the rows of one cycle, when taken in order: Gaussian elimination, with the
/// ghosts' own cells as its work space. A lone ghost's step is returned as it is.
template <int Dim>
std::vector<FillStep<Dim>> eliminate_cycle(const Grid<Dim>& grid,
                                           std::vector<FillStep<Dim>> members);

/// A fill of all ghosts, for any scheme.
template <int Dim>
std::vector<FillStep<Dim>> fill_steps(const Walls<Dim>& walls, Condition condition);

/// Takes the steps once, or if the walls are swept, from zero until nothing changes. `given(i)` is
/// the number at ghost i's wall point. It does not allocate.
template <int Dim, class Field, class Given>
void fill_by_steps(const Walls<Dim>& walls, const std::vector<FillStep<Dim>>& steps,
                   const Field& field, Given&& given) {
  for (const Ghost<Dim>& ghost : walls.ghosts) field(ghost.cell) = 0;
  for (int done = 0; done < most_sweeps; ++done) {
    SweepChange sweep;
    for (const FillStep<Dim>& step : steps) {
      detail::relax(step.cell, step.row.terms, step.row.wall * given(step.ghost), field, sweep);
    }
    if (!walls.swept || sweep.within(sweep_tolerance)) return;
  }
  throw std::runtime_error("the sweeps over the ghosts did not converge");
}

/// Fills every ghost by the scheme of `walls`. `given(point, normal)` is the wall's value or
/// normal derivative. For a scheme with rows of its own this makes the steps anew; to fill often,
/// keep fill_steps() and call fill_by_steps().
template <int Dim, class Field, class Given>
void fill_ghosts(const Walls<Dim>& walls, const Field& field, Condition condition, Given&& given) {
  const auto at = [&](std::size_t i) -> double {
    return given(walls.wall_point(walls.ghosts[i]), walls.ghosts[i].normal);
  };
  const auto wrapped = [&](const Index<Dim>& cell) -> decltype(auto) {
    return field(walls.grid.wrap(cell));
  };
  if (!walls.rows.empty()) return fill_by_steps(walls, fill_steps(walls, condition), wrapped, at);
  fill_in_order(walls.ghosts, 0, walls.ghosts.size(), wrapped, [&](std::size_t i) {
    return WallValue{condition, at(i)};
  });
}

}  // namespace ghostcell
