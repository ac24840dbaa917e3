// A level set as flat pieces, by dual contouring, which keeps its corners and edges.
#pragma once

#include <vector>

#include "recon/src/shapes/level_set.hpp"

namespace ghostcell::shapes {

/// Evenly spaced nodes, and which of them lie inside. None on its border does.
template <int Dim>
struct Lattice {
  Vec<Dim> origin;
  Vec<Dim> step;
  CellBox<Dim> nodes;
  std::vector<char> inside;  ///< x runs fastest

  Vec<Dim> point(const Index<Dim>& node) const {
    Vec<Dim> x = origin;
    for (int a = 0; a < Dim; ++a) x[a] += node[a] * step[a];
    return x;
  }
};

/// Over the part of `bounds` where the function is negative. Throws BadInput if there is none, or
/// if the function is not a number at a node.
template <int Dim>
Lattice<Dim> sample_signs(const LevelFunction<Dim>& function, const Bounds<Dim>& bounds,
                          double widest_step);

template <int Dim>
struct Contour {
  std::vector<Vec<Dim>> vertices;
  /// Segments with the inside on their left, or triangles that run anticlockwise from outside.
  std::vector<Index<Dim>> pieces;
  std::size_t on_wall = 0;  ///< so many of the first vertices lie on the wall to round-off
};

template <int Dim>
Contour<Dim> trace_contour(const LevelSet<Dim>& level, const Lattice<Dim>& lattice);

}  // namespace ghostcell::shapes
