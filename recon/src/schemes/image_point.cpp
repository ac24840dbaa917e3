// The image-point method of Mittal et al., J. Comput. Phys. 227 (2008) 4825.
#include <utility>

#include "recon/src/schemes/built_in.hpp"

namespace ghostcell::detail {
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
std::optional<SchemeRows<Dim>> image_rows(const Ghost<Dim>& ghost,
                                          const Surroundings<Dim>& around) {
  const Ghost<Dim> box = image_stencil(around.grid(), ghost);
  const auto row_for = [&](Condition condition) {
    const Weights<Dim> weights = image_weights(ghost, box, condition);
    GhostRow<Dim> row{{}, weights.wall};
    for (int c = 0; c < stencil_corners<Dim>; ++c) {
      row.terms.push_back({box.corner(c), weights.corner[c]});
    }
    return row;
  };
  return SchemeRows<Dim>{row_for(Condition::dirichlet), row_for(Condition::neumann)};
}

}  // namespace

WallScheme image_point_scheme() {
  return {.name = "image_point",
          .band = 0,
          .alpha_limit = below_pole,
          .rows_2d = image_rows<2>,
          .rows_3d = image_rows<3>,
          .swept = true};
}

}  // namespace ghostcell::detail
