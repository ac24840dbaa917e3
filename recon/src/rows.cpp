// A ghost's rows, whether its scheme stores them or has the paper's closed form.
#include <algorithm>
#include <numeric>
#include <string>

#include "ghostcell/recon/fill.hpp"

namespace ghostcell {
namespace {

template <int Dim>
std::vector<int> ghosts_in_grid_order(const Walls<Dim>& walls) {
  std::vector<int> order(walls.ghosts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return walls.grid.number(walls.ghosts[i].cell); });
  return order;
}

}  // namespace

template <int Dim>
GhostRow<Dim> closed_form_row(const Ghost<Dim>& ghost, Condition condition) {
  const Weights<Dim> weights = closed_form_weights(ghost, condition);
  GhostRow<Dim> row{{}, weights.wall};
  row.terms.reserve(stencil_corners<Dim> - 1);
  for (int c = 1; c < stencil_corners<Dim>; ++c) {
    if (weights.corner[c] != 0) row.terms.push_back({ghost.corner(c), weights.corner[c]});
  }
  return row;
}

template <int Dim>
GhostRow<Dim> ghost_row(const Walls<Dim>& walls, int ghost, Condition condition) {
  if (walls.rows.empty()) return closed_form_row(walls.ghosts[ghost], condition);
  const SchemeRows<Dim>& rows = walls.rows[ghost];
  return condition == Condition::dirichlet ? rows.dirichlet : rows.neumann;
}

template <int Dim>
GhostRow<Dim> pressure_row(const Walls<Dim>& walls, int ghost) {
  if (!walls.rows.empty()) {
    if (const auto& own = walls.rows[ghost].pressure) return *own;
  }
  return ghost_row(walls, ghost, Condition::neumann);
}

template <int Dim>
Relation<Dim> ghost_relation(const Walls<Dim>& walls, int ghost, Condition condition) {
  const GhostRow<Dim> row = ghost_row(walls, ghost, condition);
  const int count = static_cast<int>(row.terms.size());
  Relation<Dim> relation{walls.ghosts[ghost].cell, ghost, count, {}, row.wall};
  if (count > stencil_corners<Dim>) {
    throw BadInput(
        "this scheme's row has " + std::to_string(count) +
        " cells, more than a relation holds; use ghost_row, or from C ghostcell_get_row");
  }
  std::copy(row.terms.begin(), row.terms.end(), relation.storage.begin());
  return relation;
}

template <int Dim>
std::vector<Relation<Dim>> ghost_relations(const Walls<Dim>& walls, Condition condition) {
  std::vector<Relation<Dim>> relations;
  relations.reserve(walls.ghosts.size());
  for (const int ghost : ghosts_in_grid_order(walls)) {
    relations.push_back(ghost_relation(walls, ghost, condition));
  }
  return relations;
}

template <int Dim>
std::vector<FillStep<Dim>> fill_steps(const Walls<Dim>& walls, Condition condition) {
  const auto step_of = [&](int ghost) {
    return FillStep<Dim>{walls.ghosts[ghost].cell, ghost, ghost_row(walls, ghost, condition)};
  };
  std::vector<FillStep<Dim>> steps;
  if (walls.swept) {
    for (const int ghost : ghosts_in_grid_order(walls)) steps.push_back(step_of(ghost));
    return steps;
  }
  for (int first = 0; first < std::ssize(walls.ghosts); first += walls.ghosts[first].block) {
    std::vector<FillStep<Dim>> block(walls.ghosts[first].block);
    for (int k = 0; k < std::ssize(block); ++k) block[k] = step_of(first + k);
    std::ranges::move(eliminate_cycle(walls.grid, std::move(block)), std::back_inserter(steps));
  }
  return steps;
}

template GhostRow<2> closed_form_row(const Ghost<2>&, Condition);
template GhostRow<2> ghost_row(const Walls<2>&, int, Condition);
template GhostRow<2> pressure_row(const Walls<2>&, int);
template Relation<2> ghost_relation(const Walls<2>&, int, Condition);
template std::vector<Relation<2>> ghost_relations(const Walls<2>&, Condition);
template std::vector<FillStep<2>> fill_steps(const Walls<2>&, Condition);

template GhostRow<3> closed_form_row(const Ghost<3>&, Condition);
template GhostRow<3> ghost_row(const Walls<3>&, int, Condition);
template GhostRow<3> pressure_row(const Walls<3>&, int);
template Relation<3> ghost_relation(const Walls<3>&, int, Condition);
template std::vector<Relation<3>> ghost_relations(const Walls<3>&, Condition);
template std::vector<FillStep<3>> fill_steps(const Walls<3>&, Condition);

}  // namespace ghostcell
