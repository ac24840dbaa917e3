// The faces that bound the fluid.
#include <unordered_map>

#include "recon/src/ghosts.hpp"

namespace ghostcell::detail {
namespace {

/// The thickness of a part that a grid line enters at `entry`, or 0 if it is not a thin one.
template <int Dim>
double thin_part_width(NearCells<Dim>& near, const Index<Dim>& cell, Link link,
                       const Contact<Dim>& entry) {
  for (int count = 1; count <= 2; ++count) {
    const NearCell<Dim>* beyond = near.at(link.from(cell, count));
    if (beyond == nullptr || beyond->inside) continue;
    const auto exit = near.crossing(link.from(cell, count), link.reversed(), count);
    if (!exit || !opposed(entry.normal, exit->normal)) return 0;
    return dot(entry.point - exit->point, entry.normal);
  }
  return 0;
}

template <int Dim>
void add_blind_face(NearCells<Dim>& near, const NearCell<Dim>& cell, Link link, Walls<Dim>& walls) {
  const Contact<Dim> wall = near.crossing(cell.index, link).value_or(cell.wall);
  const double length =
      norm(walls.grid.centre(link.from(cell.index)) - walls.grid.centre(cell.index));
  walls.faces.push_back({cell.index, link.axis, link.direction, wall.body, -1, wall.point,
                         wall.normal, wall.distance / length});
  walls.fallbacks.push_back({Fallback<Dim>::blind_face, wall.body, wall.point,
                             thin_part_width(near, cell.index, link, wall)});
}

}  // namespace

template <int Dim>
void find_faces(NearCells<Dim>& near, Walls<Dim>& walls) {
  std::unordered_map<const NearCell<Dim>*, int> ghost_number(walls.ghosts.size());
  for (int i = 0; i < static_cast<int>(walls.ghosts.size()); ++i) {
    ghost_number[near.at(walls.ghosts[i].cell)] = i;
  }
  for (const NearCell<Dim>* cell : near.sorted()) {
    if (cell->tag != Tag::fluid) continue;
    for (const Link link : all_links<Dim>()) {
      const NearCell<Dim>* other = near.find(link.from(cell->index));
      if (other == nullptr) continue;
      if (cell->cut(link) || other->exposure == Exposure::conflicting) {
        add_blind_face(near, *cell, link, walls);
      } else if (other->tag != Tag::fluid) {
        const int number = ghost_number.at(other);
        const Ghost<Dim>& ghost = walls.ghosts[number];
        walls.faces.push_back({cell->index, link.axis, link.direction, ghost.body, number,
                               walls.wall_point(ghost), ghost.normal});
      }
    }
  }
}

template void find_faces(NearCells<2>&, Walls<2>&);
template void find_faces(NearCells<3>&, Walls<3>&);

}  // namespace ghostcell::detail
