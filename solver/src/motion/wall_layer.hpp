// A quadrature for what the fluid holds next to a wall that crosses cells.
//
// A sum over cells and slivers jumps whenever a cell changes its tag, by a little, but all within
// one step: most of a force's noise would come from that. Here a cell's weight depends smoothly on
// its distance from the wall, and all but vanishes where tags change. The cells further out make up
// for that, so that the sum is still exact for a profile that starts from zero on the wall.
#pragma once

#include "solver/src/walls/mesh.hpp"

namespace ghostcell {

template <int Dim>
struct LayerCell {
  Offset at = 0;
  int body = 0;
  WallPoint<Dim> wall;  ///< the nearest point of the laid wall, on its body; the normal leads here
  double width = 0;     ///< of the cell, along that normal
  double volume = 0;
};

/// This rank's fluid cells near the walls of the bodies that are `chosen`.
template <int Dim>
std::vector<LayerCell<Dim>> wall_layer(const Mesh<Dim>& mesh, const std::vector<bool>& chosen);

/// Of a cell that lies this many widths from the wall. It is 1 beyond the layer.
double layer_weight(double widths);

}  // namespace ghostcell
