// The closed-form reconstruction of Rapaka, Jagad, Addad and Riahi, for one ghost cell.
//
//   2 ------- 3     Corner 0 is the ghost cell G, and S is its wall point. Bit a of a corner's
//   |         |     number says that it lies at `far` along axis a. In 2D corners 1, 2, 3 are
//   |   S     |     the paper's P1, P2, P3; in 3D corners 1, 2, 4, 3, 6, 5, 7 are its P1 to P7.
//   G ------- 1
#pragma once

#include <cstdint>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

/// What is given at the wall: the value, or its derivative along the normal into the fluid.
enum class Condition : std::uint8_t { dirichlet, neumann };

template <int Dim>
inline constexpr int stencil_corners = 1 << Dim;

/// The geometry of a ghost cell. Weights are computed from it whenever they are needed.
template <int Dim>
struct Ghost {
  Index<Dim> cell{};
  Index<Dim> far{};  ///< the opposite corner; equal to `cell` along an axis with no usable cells
  Vec<Dim> span;     ///< x_far - x_G, signed and never zero
  Vec<Dim> alpha;    ///< (x_S - x_G) / span; negative for a ghost on the fluid side
  Vec<Dim> normal;   ///< at S, into the fluid
  std::int32_t body = 0;
  std::int8_t line_axis = -1;  ///< for the fallback stencil, the one axis that it runs along
  std::uint8_t block = 1;      ///< ghosts solved together from here on; above 1 starts a cycle

  Index<Dim> corner(int number) const {
    Index<Dim> index = cell;
    for (int a = 0; a < Dim; ++a) {
      if ((number >> a & 1) != 0) index[a] = far[a];
    }
    return index;
  }
  /// x_S - x_G
  Vec<Dim> to_wall() const {
    Vec<Dim> offset;
    for (int a = 0; a < Dim; ++a) offset[a] = alpha[a] * span[a];
    return offset;
  }
};

/// phi_G = the sum of corner[c] * phi_c + wall * (what is given at S). corner[0] is zero.
template <int Dim>
struct Weights {
  PerAxis<double, stencil_corners<Dim>> corner{};
  double wall = 0;
};

/// The paper's Dirichlet relation: each weight is a product of omega = -alpha / (1 - alpha).
template <int Dim>
Weights<Dim> dirichlet_weights(const Ghost<Dim>& ghost) {
  Weights<Dim> weights{{-1}, 1};
  for (int a = 0; a < Dim; ++a) {
    const double omega = -ghost.alpha[a] / (1 - ghost.alpha[a]);
    for (int c = 0; c < (1 << a); ++c) weights.corner[c + (1 << a)] = -omega * weights.corner[c];
    weights.wall *= 1 - omega;
  }
  weights.corner[0] = 0;
  return weights;
}

/// The paper's Neumann relation. Its sums a_ij + b_ij + c_ij, divided by the stencil's volume,
/// are each corner's share of d(phi)/dn at S, which the product rule builds axis by axis.
template <int Dim>
Weights<Dim> neumann_weights(const Ghost<Dim>& ghost) {
  PerAxis<double, stencil_corners<Dim>> value{1};
  PerAxis<double, stencil_corners<Dim>> derivative{};
  for (int a = 0; a < Dim; ++a) {
    double slope = ghost.normal[a] / ghost.span[a];
    if (ghost.line_axis >= 0) {  // one grid line cannot see a gradient along the wall
      slope = a == ghost.line_axis ? 1 / (ghost.normal[a] * ghost.span[a]) : 0;
    }
    for (int c = 0; c < (1 << a); ++c) {
      derivative[c + (1 << a)] = ghost.alpha[a] * derivative[c] + slope * value[c];
      derivative[c] = (1 - ghost.alpha[a]) * derivative[c] - slope * value[c];
      value[c + (1 << a)] = ghost.alpha[a] * value[c];
      value[c] *= 1 - ghost.alpha[a];
    }
  }
  Weights<Dim> weights{{}, 1 / derivative[0]};
  for (int c = 1; c < stencil_corners<Dim>; ++c) weights.corner[c] = -derivative[c] * weights.wall;
  return weights;
}

template <int Dim>
Weights<Dim> closed_form_weights(const Ghost<Dim>& ghost, Condition condition) {
  return condition == Condition::dirichlet ? dirichlet_weights(ghost) : neumann_weights(ghost);
}

/// Visits the cells that have a weight under either condition: the edges of the dependency graph.
template <int Dim, class Visit>
void for_each_dependency(const Ghost<Dim>& ghost, Visit&& visit) {
  const Weights<Dim> dirichlet = dirichlet_weights(ghost);
  const Weights<Dim> neumann = neumann_weights(ghost);
  for (int c = 1; c < stencil_corners<Dim>; ++c) {
    if (dirichlet.corner[c] != 0 || neumann.corner[c] != 0) visit(ghost.corner(c));
  }
}

template <int Dim>
struct WallState {
  double value = 0;
  Vec<Dim> gradient;
};

/// The paper's surface formulas: the value and the Cartesian derivatives at S, from the stencil.
/// `field(cell)` gives a cell's value, and the ghosts must have been filled.
template <int Dim, class Field>
WallState<Dim> wall_state(const Ghost<Dim>& ghost, const Field& field) {
  PerAxis<WallState<Dim>, stencil_corners<Dim>> at;
  for (int c = 0; c < stencil_corners<Dim>; ++c) at[c].value = field(ghost.corner(c));
  for (int a = Dim - 1; a >= 0; --a) {
    for (int c = 0; c < (1 << a); ++c) {
      const WallState<Dim>& beyond = at[c + (1 << a)];
      const double difference = beyond.value - at[c].value;
      at[c].gradient += ghost.alpha[a] * (beyond.gradient - at[c].gradient);
      at[c].gradient[a] = difference / ghost.span[a];
      at[c].value += ghost.alpha[a] * difference;
    }
  }
  return at[0];
}

}  // namespace ghostcell
