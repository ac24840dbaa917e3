#include "recon/src/near_cells.hpp"

#include <algorithm>

namespace ghostcell::detail {

template <int Dim>
NearCells<Dim>::NearCells(const Grid<Dim>& grid, const Solid<Dim>& solid, double reach)
    : grid_(grid), solid_(solid), rows_(grid.cells() / grid[0].cells()) {
  if (!solid.empty()) search(grid.box(), reach);
}

// Halves the box until the distance at its middle shows that no wall comes near it.
template <int Dim>
void NearCells<Dim>::search(const CellBox<Dim>& box, double reach) {
  Vec<Dim> middle;
  Vec<Dim> half;
  double widest = 0;
  for (int a = 0; a < Dim; ++a) {
    const double first = grid_[a].centre(box.begin[a]);
    const double last = grid_[a].centre(box.end[a] - 1);
    middle[a] = (first + last) / 2;
    half[a] = (last - first) / 2;
    for (int i = box.begin[a] - 1; i <= box.end[a]; ++i) {
      widest = std::max(widest, grid_[a].width(i));
    }
  }
  const Contact<Dim> wall = solid_.nearest(middle);
  if (std::abs(wall.distance) > norm(half) + reach * widest + 4 * solid_.tolerance()) return;
  if (box.count() == 1) {
    add(box.begin, wall);
    return;
  }
  const auto longest = std::max_element(half.begin(), half.end()) - half.begin();
  CellBox<Dim> lower = box;
  CellBox<Dim> upper = box;
  lower.end[longest] = upper.begin[longest] = (box.begin[longest] + box.end[longest]) / 2;
  search(lower, reach);
  search(upper, reach);
}

template <int Dim>
NearCell<Dim>& NearCells<Dim>::add(const Index<Dim>& cell, const Contact<Dim>& wall) {
  NearCell<Dim>& added = cells_.emplace_back();
  Row& row = rows_[row_number(grid_, cell)];
  row.emplace(place_in(row, cell[0]), cell[0], &added);
  added.index = cell;
  added.wall = wall;
  added.inside = solid_.holds(wall);
  added.tag = added.inside ? Tag::solid : Tag::fluid;
  if (std::abs(wall.distance) <= solid_.tolerance()) added.wall.distance = 0;
  for (double& component : added.wall.normal) {
    if (std::abs(component) < 1e-10) component = 0;
  }
  return added;
}

template <int Dim>
std::vector<NearCell<Dim>*> NearCells<Dim>::sorted() {
  std::vector<NearCell<Dim>*> all;
  all.reserve(cells_.size());
  for (const Row& row : rows_) {
    for (const auto& entry : row) all.push_back(entry.second);
  }
  return all;
}

template <int Dim>
auto NearCells<Dim>::place_in(const Row& row, int column) -> typename Row::const_iterator {
  return std::partition_point(row.begin(), row.end(),
                              [&](const auto& entry) { return entry.first < column; });
}

template <int Dim>
NearCell<Dim>* NearCells<Dim>::find(const Index<Dim>& cell) {
  if (!grid_.holds(cell)) return nullptr;
  const Index<Dim> wrapped = grid_.wrap(cell);
  const Row& row = rows_[row_number(grid_, wrapped)];
  const auto found = place_in(row, wrapped[0]);
  return found != row.end() && found->first == wrapped[0] ? found->second : nullptr;
}

template <int Dim>
NearCell<Dim>* NearCells<Dim>::at(const Index<Dim>& cell) {
  NearCell<Dim>* known = find(cell);
  if (known != nullptr || !grid_.holds(cell)) return known;
  const Index<Dim> wrapped = grid_.wrap(cell);
  return &add(wrapped, solid_.nearest(grid_.centre(wrapped)));
}

template <int Dim>
bool NearCells<Dim>::is_fluid(const Index<Dim>& cell) {
  const NearCell<Dim>* found = at(cell);
  return found != nullptr && found->tag == Tag::fluid;
}

template <int Dim>
bool NearCells<Dim>::is_clear(NearCell<Dim>& cell) const {
  if (!cell.clear) cell.clear = solid_.is_clear(grid_.centre(cell.index), cell.wall);
  return *cell.clear;
}

template <int Dim>
std::optional<Contact<Dim>> NearCells<Dim>::crossing(const Index<Dim>& cell, Link link,
                                                     int count) const {
  std::optional<Contact<Dim>> wall =
      solid_.first_crossing(grid_.centre(cell), grid_.centre(link.from(cell, count)));
  if (wall && wall->normal[link.axis] * link.direction > -1e-6) {  // it grazes an edge
    wall->normal = -link.direction * Vec<Dim>::unit(link.axis);
  }
  return wall;
}

template class NearCells<2>;
template class NearCells<3>;

}  // namespace ghostcell::detail
