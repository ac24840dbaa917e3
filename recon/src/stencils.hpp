// Choosing the stencil of one ghost.
#pragma once

#include "recon/src/near_cells.hpp"

namespace ghostcell::detail {

/// The paper's stencil, extended until alpha <= limit. None if it would leave the domain, or mix
/// in a wall other than the cell's own. The solid cells that it reads are appended to `solid_read`.
template <int Dim>
std::optional<Ghost<Dim>> paper_stencil(NearCells<Dim>& near, const NearCell<Dim>& cell,
                                        Scheme scheme, double limit,
                                        std::vector<NearCell<Dim>*>& solid_read);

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
void add_tangential_corners(NearCells<Dim>& near, Ghost<Dim>& ghost);

}  // namespace ghostcell::detail
