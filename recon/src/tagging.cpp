#include "recon/src/tagging.hpp"

#include <algorithm>

namespace ghostcell::detail {
namespace {

template <int Dim>
Vec<Dim> link_vector(const Grid<Dim>& grid, const Index<Dim>& cell, Link link) {
  return grid.centre(link.from(cell)) - grid.centre(cell);
}

/// A grid line may shave a sliver off a smooth wall. It is cut if it leaves by another wall.
template <int Dim>
bool thin_wall_between(NearCells<Dim>& near, const Index<Dim>& cell, Link link) {
  const auto entry = near.crossing(cell, link);
  if (!entry) return false;
  const auto exit = near.crossing(link.from(cell), link.reversed());
  // No thickness at all: the ends of a duct that is exactly one period long.
  return exit && !near.solid().same_wall(*entry, *exit) &&
         norm(exit->point - entry->point) > 10 * near.solid().tolerance();
}

/// Whether ghosts on the fluid side of both walls could leave no path of fluid cells between them.
template <int Dim>
bool in_narrow_gap(const NearCells<Dim>& near, const NearCell<Dim>& cell) {
  const Vec<Dim>& normal = cell.wall.normal;
  double needed = normal_thickness(near.grid(), cell);
  for (int a = 0; a < Dim; ++a) needed += std::abs(normal[a]) * near.grid()[a].width(cell.index[a]);
  return opposed(near.solid().nearest(cell.wall.point + 0.53 * needed * normal).normal, normal);
}

/// Whether the distances of two neighbours show one smooth wall between them, and nothing else.
template <int Dim>
bool plainly_one_wall(const Contact<Dim>& from, const Contact<Dim>& to, const Vec<Dim>& step) {
  const double rise = dot(from.normal + to.normal, step) / 2;
  return from.body == to.body && dot(from.normal, to.normal) > 0.8 &&
         std::abs(to.distance - from.distance - rise) < 0.02 * std::abs(rise);
}

template <int Dim>
Exposure exposure_of(NearCells<Dim>& near, const TagMap<Dim>& tags, NearCell<Dim>& cell) {
  std::vector<Link> wet;
  bool plain = true;
  int region = -1;
  for (const Link link : all_links<Dim>()) {
    const NearCell<Dim>* other = near.find(link.from(cell.index));
    if (other == nullptr || other->tag != Tag::fluid) continue;
    if (region >= 0 && tags.region(other->index) != region) return Exposure::conflicting;
    region = tags.region(other->index);
    wet.push_back(link);
    plain = plain &&
            plainly_one_wall(cell.wall, other->wall, link_vector(near.grid(), cell.index, link));
  }
  if (wet.empty()) return Exposure::hidden;
  if (cell.filled) return Exposure::conflicting;
  // A line stencil could only choose one of two opposite sides.
  const bool two_sided = std::adjacent_find(wet.begin(), wet.end(), [](Link one, Link other) {
                           return one.axis == other.axis;
                         }) != wet.end();
  if (two_sided && cell.demoted) return Exposure::conflicting;
  if (plain && near.is_clear(cell)) return Exposure::nearest;

  std::vector<Contact<Dim>> entries;
  entries.reserve(wet.size());
  for (const Link link : wet) {
    entries.push_back(near.crossing(link.from(cell.index), link.reversed()).value_or(cell.wall));
  }
  const auto all_meet = [&](const Contact<Dim>& wall) {
    return std::all_of(entries.begin(), entries.end(), [&](const Contact<Dim>& entry) {
      return near.solid().same_wall(entry, wall);
    });
  };
  if (!std::all_of(entries.begin(), entries.end(), all_meet)) return Exposure::conflicting;
  if (all_meet(cell.wall) && near.is_clear(cell)) return Exposure::nearest;
  return two_sided ? Exposure::conflicting : Exposure::other_wall;
}

}  // namespace

template <int Dim>
void mark_cuts(NearCells<Dim>& near) {
  for (NearCell<Dim>* cell : near.sorted()) {
    for (int a = 0; a < Dim && !cell->inside; ++a) {
      const Link link{a, 1};
      NearCell<Dim>* other = near.find(link.from(cell->index));
      if (other == nullptr || other->inside) continue;
      const double length = link_vector(near.grid(), cell->index, link)[a];
      if (cell->wall.distance + other->wall.distance > length) continue;
      if (!thin_wall_between(near, cell->index, link)) continue;
      cell->cuts |= 1 << link.side();
      other->cuts |= 1 << link.reversed().side();
    }
  }
}

template <int Dim>
void mark_hybrid_cells(NearCells<Dim>& near, double band) {
  const double tolerance = near.solid().tolerance();
  const auto in_band = [&](const NearCell<Dim>& cell) {
    const double half = band * normal_thickness(near.grid(), cell);
    return cell.inside ? -cell.wall.distance <= half + tolerance
                       : cell.wall.distance < half - tolerance;
  };
  constexpr auto links = all_links<Dim>();
  for (NearCell<Dim>* cell : near.sorted()) {
    if (cell->inside || cell->cuts != 0 || !in_band(*cell)) continue;
    const bool touches_solid = std::any_of(links.begin(), links.end(), [&](Link link) {
      const NearCell<Dim>* other = near.find(link.from(cell->index));
      return other != nullptr && other->inside && !in_band(*other);
    });
    cell->hybrid = touches_solid && near.is_clear(*cell) && !in_narrow_gap(near, *cell);
  }
}

template <int Dim>
void reset_tags(NearCells<Dim>& near) {
  for (NearCell<Dim>* cell : near.sorted()) {
    cell->tag = cell->hybrid && !cell->demoted ? Tag::fluid_side_ghost : Tag::fluid;
    if (cell->inside || cell->filled) cell->tag = Tag::solid;
    cell->has_own_rows = false;
  }
}

template <int Dim>
void mark_exposure(NearCells<Dim>& near, const TagMap<Dim>& tags) {
  for (NearCell<Dim>* cell : near.sorted()) {
    cell->exposure = cell->tag == Tag::solid ? exposure_of(near, tags, *cell) : Exposure::hidden;
  }
}

template void mark_cuts(NearCells<2>&);
template void mark_cuts(NearCells<3>&);
template void mark_hybrid_cells(NearCells<2>&, double);
template void mark_hybrid_cells(NearCells<3>&, double);
template void reset_tags(NearCells<2>&);
template void reset_tags(NearCells<3>&);
template void mark_exposure(NearCells<2>&, const TagMap<2>&);
template void mark_exposure(NearCells<3>&, const TagMap<3>&);

}  // namespace ghostcell::detail
