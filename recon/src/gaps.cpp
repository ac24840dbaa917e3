// What the grid cannot hold: tiny pockets, and gaps and parts that fall between the cell centres.
#include <algorithm>

#include "recon/src/tagging.hpp"

namespace ghostcell::detail {
namespace {

template <int Dim>
constexpr std::size_t largest_pocket = Dim == 2 ? 8 : 26;

/// The cells of a region. The fluid-side ghosts round it are appended to `rim`.
template <int Dim>
std::vector<NearCell<Dim>*> pocket_cells(NearCells<Dim>& near, const Region<Dim>& region,
                                         std::vector<NearCell<Dim>*>& rim) {
  std::vector<NearCell<Dim>*> cells{near.at(region.first_cell)};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    for (const Link link : all_links<Dim>()) {
      NearCell<Dim>* other = near.at(link.from(cells[i]->index));
      if (other == nullptr || cells[i]->cut(link)) continue;
      if (other->tag == Tag::fluid_side_ghost) rim.push_back(other);
      if (other->tag == Tag::fluid && std::count(cells.begin(), cells.end(), other) == 0) {
        cells.push_back(other);
      }
    }
  }
  return cells;
}

/// Reports the gap between the walls of a solid cell and of the one at `beyond`, if there is one.
template <int Dim>
void report_gap(NearCells<Dim>& near, const NearCell<Dim>& cell, const Index<Dim>& beyond,
                std::vector<Fallback<Dim>>& fallbacks) {
  const NearCell<Dim>* other = near.find(beyond);
  if (other == nullptr || !other->inside || !opposed(cell.wall.normal, other->wall.normal)) return;
  const Vec<Dim> opposite = near.grid().centre(beyond) - other->wall.distance * other->wall.normal;
  // Along the mean of both normals, so that it does not matter which cell comes first.
  const Vec<Dim> across = cell.wall.normal - other->wall.normal;
  const double width = dot(opposite - cell.wall.point, across) / norm(across);
  const Vec<Dim> middle = (cell.wall.point + opposite) / 2;
  if (width <= 0 || near.solid().holds(near.solid().nearest(middle))) return;
  const int body = std::min(cell.wall.body, other->wall.body);
  fallbacks.push_back({Fallback<Dim>::closed_gap, body, middle, width});
}

/// Likewise between a body and a side of the domain.
template <int Dim>
void report_side_gap(NearCells<Dim>& near, const NearCell<Dim>& cell, Link link,
                     std::vector<Fallback<Dim>>& fallbacks) {
  if (cell.wall.normal[link.axis] * link.direction < 0.9) return;
  const Axis& axis = near.grid()[link.axis];
  const double side = link.direction > 0 ? axis.high() : axis.low();
  const double width = (side - cell.wall.point[link.axis]) * link.direction;
  const Vec<Dim> middle = cell.wall.point + width / 2 * cell.wall.normal;
  if (width <= 0 || near.solid().holds(near.solid().nearest(middle))) return;
  fallbacks.push_back({Fallback<Dim>::closed_gap, cell.wall.body, middle, width});
}

}  // namespace

template <int Dim>
bool fill_pockets(NearCells<Dim>& near, const std::vector<Region<Dim>>& regions,
                  std::vector<Fallback<Dim>>& fallbacks) {
  std::size_t largest = 0;
  for (const Region<Dim>& region : regions) largest = std::max(largest, region.cells);
  bool changed = false;
  for (const Region<Dim>& region : regions) {
    if (region.cells > largest_pocket<Dim> || region.cells == largest) continue;
    changed = true;
    std::vector<NearCell<Dim>*> rim;
    const std::vector<NearCell<Dim>*> cells = pocket_cells(near, region, rim);
    // Ghosts on the fluid side may be all that seals it: first give those back to the fluid.
    for (NearCell<Dim>* ghost : rim) ghost->demoted = true;
    if (!rim.empty()) continue;
    for (NearCell<Dim>* cell : cells) cell->filled = true;
    fallbacks.push_back({Fallback<Dim>::filled_pocket, cells.front()->wall.body,
                         near.grid().centre(region.first_cell), 0});
  }
  return changed;
}

template <int Dim>
void report_closed_gaps(NearCells<Dim>& near, std::vector<Fallback<Dim>>& fallbacks) {
  const auto in_fluid = [&](const Index<Dim>& index) {
    const NearCell<Dim>* cell = near.find(index);
    return cell != nullptr && !cell->inside;
  };
  for (const NearCell<Dim>* cell : near.sorted()) {
    if (!cell->inside) continue;
    for (const Link link : all_links<Dim>()) {
      const Index<Dim> next = link.from(cell->index);
      if (!near.grid().holds(next)) report_side_gap(near, *cell, link, fallbacks);
      if (link.direction < 0) continue;
      report_gap(near, *cell, next, fallbacks);
      if (!in_fluid(next)) continue;
      // Two fluid cells that meet only at an edge exchange nothing.
      for (const Link across : all_links<Dim>()) {
        if (across.axis > link.axis && in_fluid(across.from(cell->index))) {
          report_gap(near, *cell, across.from(next), fallbacks);
        }
      }
    }
  }
}

template <int Dim>
void report_unseen_parts(NearCells<Dim>& near, std::vector<Fallback<Dim>>& fallbacks) {
  const Grid<Dim>& grid = near.grid();
  for (const NearCell<Dim>* cell : near.sorted()) {
    if (cell->tag != Tag::fluid) continue;
    // Each wall point is judged by the cell that holds it, and the cells round that one.
    bool unseen = true;
    CellBox<Dim> around;
    for (int a = 0; a < Dim; ++a) {
      const int i = cell->index[a];
      const double x = cell->wall.point[a];
      const double slack = near.solid().tolerance();
      unseen = unseen && x > grid[a].node(i) - slack && x < grid[a].node(i + 1) + slack &&
               (grid[a].periodic() || (x > grid[a].low() + slack && x < grid[a].high() - slack));
      around.begin[a] = i - 1;
      around.end[a] = i + 2;
    }
    if (!unseen) continue;
    for_each_cell(around, [&](const Index<Dim>& index) {
      const NearCell<Dim>* other = unseen ? near.find(index) : nullptr;
      if (other != nullptr && (other->tag != Tag::fluid || other->cuts != 0)) unseen = false;
    });
    if (unseen && near.solid().holds(near.solid().nearest(
                      cell->wall.point - 10 * near.solid().tolerance() * cell->wall.normal))) {
      fallbacks.push_back({Fallback<Dim>::unseen_part, cell->wall.body, cell->wall.point, 0});
    }
  }
}

template void report_unseen_parts(NearCells<2>&, std::vector<Fallback<2>>&);
template void report_unseen_parts(NearCells<3>&, std::vector<Fallback<3>>&);
template bool fill_pockets(NearCells<2>&, const std::vector<Region<2>>&, std::vector<Fallback<2>>&);
template bool fill_pockets(NearCells<3>&, const std::vector<Region<3>>&, std::vector<Fallback<3>>&);
template void report_closed_gaps(NearCells<2>&, std::vector<Fallback<2>>&);
template void report_closed_gaps(NearCells<3>&, std::vector<Fallback<3>>&);

}  // namespace ghostcell::detail
