// Walking over the sides of the domain.
#pragma once

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// Visits the fluid cells of `box` that touch a side, with the area of their face on it.
template <int Dim, class Visit>
void for_each_side_cell(const Walls<Dim>& walls, CellBox<Dim> box, int side, const Visit& visit) {
  const int axis = side / 2;
  const int layer = side % 2 == 0 ? 0 : walls.grid[axis].cells() - 1;
  if (layer < box.begin[axis] || layer >= box.end[axis]) return;
  box.begin[axis] = layer;
  box.end[axis] = layer + 1;
  for_each_cell(box, [&](const Index<Dim>& cell) {
    if (walls.tags(cell) == Tag::fluid) visit(cell, walls.grid.face_area(cell, axis));
  });
}

}  // namespace ghostcell
