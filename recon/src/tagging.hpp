// Which cells are fluid, and how they see the walls.
#pragma once

#include "recon/src/near_cells.hpp"

namespace ghostcell::detail {

/// Finds the walls so thin that they pass between two centres in the fluid.
template <int Dim>
void mark_cuts(NearCells<Dim>& near);

/// Finds the ghosts that the paper's band and reclassification put on the fluid side. The band
/// reaches `band` times dn to either side of the wall.
template <int Dim>
void mark_hybrid_cells(NearCells<Dim>& near, double band);

/// Tags each cell as fluid, solid or a fluid-side ghost. Solid cells become ghosts later.
template <int Dim>
void reset_tags(NearCells<Dim>& near);

/// Sets the exposure of each solid cell.
template <int Dim>
void mark_exposure(NearCells<Dim>& near, const TagMap<Dim>& tags);

/// The tags of the whole grid, from those of the near cells, and the connected parts of the fluid.
template <int Dim>
void map_tags(NearCells<Dim>& near, TagMap<Dim>& tags, std::vector<Region<Dim>>& regions);

/// Makes solid the regions that are too small to hold a flow, and reports them. Returns whether
/// any tag must change.
template <int Dim>
bool fill_pockets(NearCells<Dim>& near, const std::vector<Region<Dim>>& regions,
                  std::vector<Fallback<Dim>>& fallbacks);

/// Reports the gaps that the grid closes.
template <int Dim>
void report_closed_gaps(NearCells<Dim>& near, std::vector<Fallback<Dim>>& fallbacks);

/// Reports the parts of bodies that slip between the grid lines.
template <int Dim>
void report_unseen_parts(NearCells<Dim>& near, std::vector<Fallback<Dim>>& fallbacks);

}  // namespace ghostcell::detail
