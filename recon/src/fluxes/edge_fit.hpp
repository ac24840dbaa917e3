// The potential of one edge, as weights on the fluid cells near it.
//
// The velocity less the wall's own is fitted, by weighted least squares, as the distance from the
// wall times a polynomial. The potential is that fit's flux between the wall and the edge.
#pragma once

#include "recon/src/fluxes/lattice.hpp"

namespace ghostcell::detail {

/// A fluid cell, as one fit sees it.
template <int Dim>
struct FitSample {
  Vec<Dim> place;  ///< from the edge's foot, in cells
  double weight = 0;
  double distance = 0;  ///< from the wall
};

template <int Dim>
struct EdgeFit {
  /// From the wall to the edge.
  struct Line {
    Vec<Dim> end;  ///< from the edge's foot
    Vec<Dim> normal;
    double depth = 0;
  };

  int order = 2;
  int degree = 1;     ///< of the polynomial, if the cells can settle it
  bool roomy = true;  ///< no corner and no other wall is near
  Vec<Dim> spacing;
  Vec<3> span;
  std::array<Line, 3> lines;  ///< at the edge's start, middle and end

  /// The potential is the sum of dot(weight, velocity) over the samples. `advance` moves the wall
  /// along its normal.
  void solve(std::span<const FitSample<Dim>> samples, double advance,
             std::span<Vec<Dim>> weights) const;
};

}  // namespace ghostcell::detail
