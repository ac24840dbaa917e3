// Drawings of real tags and stencils, on a circle with few enough cells to tell apart.
#pragma once

#include <string>

#include "ghostcell/recon/walls.hpp"
#include "studies/reproduce/item.hpp"

namespace ghostcell {

/// A circle of diameter 1 at the origin, on a uniform grid that it does not line up with.
Walls<2> sketch_walls(Scheme scheme, double spacing = 0.08, bool fluid_inside = false);

/// The cells of the circle's upper right quarter, and a few beyond.
CellBox<2> quarter_cells(const Walls<2>& walls);

/// The grid lines of some cells, over the solid.
Panel sketch_panel(const std::string& title, const Walls<2>& walls, const CellBox<2>& cells);

void add_cell_box(Layer& boxes, const Grid<2>& grid, const Index<2>& cell);
Layer wall_outline();

/// A ghost, its wall point, the normal through both and the cells that its relation reads.
void add_stencil(Panel& panel, const Walls<2>& walls, int ghost);

/// The most cells between a ghost and one that it reads, along any axis.
int stencil_reach(const Walls<2>& walls);

}  // namespace ghostcell
