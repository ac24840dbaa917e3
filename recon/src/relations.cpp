// Ghost relations with stored weights: the closed forms, and the image-point method of Mittal et
// al., J. Comput. Phys. 227 (2008) 4825.
#include "recon/src/relations.hpp"

#include <algorithm>
#include <utility>

namespace ghostcell {
namespace detail {
namespace {

/// The cells round the mirror image of a ghost in its wall, as a stencil with S at that image.
template <int Dim>
Ghost<Dim> image_stencil(const Grid<Dim>& grid, const Ghost<Dim>& ghost) {
  Ghost<Dim> box = ghost;
  for (int a = 0; a < Dim; ++a) {
    if (ghost.normal[a] == 0) continue;
    const int step = ghost.normal[a] > 0 ? 1 : -1;
    const double origin = grid[a].centre(ghost.cell[a]);
    const double image = 2 * ghost.alpha[a] * ghost.span[a];
    for (;; box.cell[a] += step) {
      const double low = grid[a].centre(box.cell[a]);
      box.far[a] = box.cell[a] + step;
      box.span[a] = grid[a].centre(box.far[a]) - low;
      box.alpha[a] = (image - (low - origin)) / box.span[a];
      if (box.alpha[a] <= 1 + 1e-8) break;
    }
  }
  return box;
}

template <int Dim>
double multilinear_weight(const Vec<Dim>& alpha, int corner) {
  double weight = 1;
  for (int a = 0; a < Dim; ++a) weight *= (corner >> a & 1) != 0 ? alpha[a] : 1 - alpha[a];
  return weight;
}

/// phi_G = 2 phi_S - phi_I, or phi_I - |I - G| dphi/dn, with phi_I interpolated in `box`.
template <int Dim>
Weights<Dim> image_weights(const Ghost<Dim>& ghost, const Ghost<Dim>& box, Condition condition) {
  Weights<Dim> weights;
  for (int c = 0; c < stencil_corners<Dim>; ++c) {
    weights.corner[c] = multilinear_weight(box.alpha, c);
  }
  if (box.cell == ghost.cell) {
    // The wall point takes the place of the ghost's own corner. The interpolant through it is
    // the one whose value at that corner the closed form gives.
    Ghost<Dim> at_wall = box;
    at_wall.alpha *= 0.5;
    const Weights<Dim> own = closed_form_weights(at_wall, condition);
    const double share = std::exchange(weights.corner[0], 0);
    for (int c = 1; c < stencil_corners<Dim>; ++c) weights.corner[c] += share * own.corner[c];
    weights.wall = share * own.wall;
  }
  if (condition == Condition::neumann) {
    weights.wall -= 2 * norm(ghost.to_wall());
  } else {
    for (double& weight : weights.corner) weight = -weight;
    weights.wall = 2 - weights.wall;
  }
  return weights;
}

template <int Dim>
Relation<Dim> scheme_relation(const Grid<Dim>& grid, Scheme scheme, const Ghost<Dim>& ghost,
                              Condition condition) {
  const bool mirrored = scheme == Scheme::image_point && ghost.line_axis < 0;
  const Ghost<Dim> box = mirrored ? image_stencil(grid, ghost) : ghost;
  const Weights<Dim> weights =
      mirrored ? image_weights(ghost, box, condition) : closed_form_weights(ghost, condition);
  Relation<Dim> relation;
  relation.cell = ghost.cell;
  relation.wall = weights.wall;
  for (int c = 0; c < stencil_corners<Dim>; ++c) {
    if (weights.corner[c] != 0) {
      relation.storage[relation.count++] = {box.corner(c), weights.corner[c]};
    }
  }
  return relation;
}

}  // namespace

template <int Dim>
std::vector<Index<Dim>> cells_read(const Grid<Dim>& grid, Scheme scheme, const Ghost<Dim>& ghost) {
  std::vector<Index<Dim>> cells;
  for_each_dependency(ghost, [&](const Index<Dim>& cell) { cells.push_back(cell); });
  if (scheme != Scheme::image_point) return cells;
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const Relation<Dim> relation = scheme_relation(grid, scheme, ghost, condition);
    for (const auto& term : relation.terms()) cells.push_back(term.cell);
  }
  return cells;
}

template std::vector<Index<2>> cells_read(const Grid<2>&, Scheme, const Ghost<2>&);
template std::vector<Index<3>> cells_read(const Grid<3>&, Scheme, const Ghost<3>&);

}  // namespace detail

template <int Dim>
Relation<Dim> ghost_relation(const Walls<Dim>& walls, int ghost, Condition condition) {
  Relation<Dim> relation =
      detail::scheme_relation(walls.grid, walls.method.scheme, walls.ghosts[ghost], condition);
  relation.ghost = ghost;
  return relation;
}

template <int Dim>
std::vector<Relation<Dim>> ghost_relations(const Walls<Dim>& walls, Condition condition) {
  std::vector<std::pair<std::size_t, int>> numbered;
  numbered.reserve(walls.ghosts.size());
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    numbered.emplace_back(walls.grid.number(ghost.cell), static_cast<int>(numbered.size()));
  }
  std::sort(numbered.begin(), numbered.end());
  std::vector<Relation<Dim>> relations;
  relations.reserve(numbered.size());
  for (const auto& entry : numbered) {
    relations.push_back(ghost_relation(walls, entry.second, condition));
  }
  return relations;
}

template Relation<2> ghost_relation(const Walls<2>&, int, Condition);
template Relation<3> ghost_relation(const Walls<3>&, int, Condition);
template std::vector<Relation<2>> ghost_relations(const Walls<2>&, Condition);
template std::vector<Relation<3>> ghost_relations(const Walls<3>&, Condition);

}  // namespace ghostcell
