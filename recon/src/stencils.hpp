// Choosing the stencil of one ghost.
#pragma once

#include <algorithm>

#include "recon/src/near_cells.hpp"

namespace ghostcell::detail {

/// The smallest box that holds both cells.
template <int Dim>
CellBox<Dim> box_between(const Index<Dim>& one, const Index<Dim>& other) {
  CellBox<Dim> box;
  for (int a = 0; a < Dim; ++a) {
    box.begin[a] = std::min(one[a], other[a]);
    box.end[a] = std::max(one[a], other[a]) + 1;
  }
  return box;
}

/// Whether a box round a ghost lies in the domain and holds no wall but the ghost's.
template <int Dim>
bool holds_one_wall(NearCells<Dim>& near, const CellBox<Dim>& box, const Ghost<Dim>& ghost);

/// The paper's stencil, extended until alpha <= limit. None if it would leave the domain, or mix
/// in a wall other than the cell's own.
template <int Dim>
std::optional<Ghost<Dim>> paper_stencil(NearCells<Dim>& near, const NearCell<Dim>& cell,
                                        double limit);

template <int Dim>
struct LineStencil {
  Ghost<Dim> ghost;
  bool moved_wall = false;
};

/// A stencil along the grid line that leads most squarely to the fluid. It reads one fluid cell,
/// so it is always there for a solid cell that touches the fluid.
template <int Dim>
std::optional<LineStencil<Dim>> line_stencil(NearCells<Dim>& near, const NearCell<Dim>& cell,
                                             double limit);

/// Widens a stencil along the axes that have no weights, for the derivatives along the wall.
/// The tags must be final.
template <int Dim>
void add_tangential_corners(NearCells<Dim>& near, Ghost<Dim>& ghost, const Shape<Dim>& shape);

}  // namespace ghostcell::detail
