#include "solver/src/motion/fresh_cells.hpp"

#include "ghostcell/recon/motion.hpp"

namespace ghostcell {

template <int Dim>
FreshCells<Dim>::FreshCells(const Walls<Dim>& before, const Mesh<Dim>& mesh)
    : before_(before), mesh_(mesh), cells_(fresh_cells(before, mesh.walls)) {}

template <int Dim>
void FreshCells<Dim>::start_from_neighbours(Flow<Dim>& flow, const Index<Dim>& cell) const {
  std::vector<Offset> known;
  for (int side = 0; side < 2 * Dim; ++side) {
    Index<Dim> next = cell;
    next[side / 2] += side % 2 == 0 ? -1 : 1;
    if (before_.grid.holds(next) && before_.tags(before_.grid.wrap(next)) != Tag::solid) {
      known.push_back(mesh_.layout.offset(next));
    }
  }
  const auto set_mean = [&](Field& field) {
    double& value = field[mesh_.layout.offset(cell)] = 0;
    for (const Offset at : known) value += field[at] / static_cast<double>(known.size());
  };
  for (Transported<Dim>& one : flow.transported) set_mean(one.value);
  set_mean(flow.pressure);
}

template <int Dim>
void FreshCells<Dim>::set_values(Flow<Dim>& flow) const {
  const Layout<Dim>& layout = mesh_.layout;
  for (const Index<Dim>& cell : cells_) {
    if (layout.owned.contains(cell) && before_.tags(cell) == Tag::solid) {
      start_from_neighbours(flow, cell);
    }
  }
  const auto clear_if_solid = [&](const Index<Dim>& cell) {
    if (!layout.owned.contains(cell) || mesh_.walls.tags(cell) != Tag::solid) return;
    for (Transported<Dim>& one : flow.transported) {
      one.value[layout.offset(cell)] = one.previous[layout.offset(cell)] = 0;
    }
    flow.pressure[layout.offset(cell)] = 0;
  };
  for (const Ghost<Dim>& ghost : before_.ghosts) clear_if_solid(ghost.cell);
  for (const Index<Dim>& cell : fresh_cells(mesh_.walls, before_)) clear_if_solid(cell);
}

/// Calls visit(the cell above the face, axis, direction from `cell`, whether it is a wall face,
/// whether it is not a periodic image) for each copy that this rank holds of a face of `cell` that
/// no fluid cell had.
template <int Dim>
template <class Visit>
void FreshCells<Dim>::for_each_new_face(const Index<Dim>& cell, const Visit& visit) const {
  const Grid<Dim>& grid = mesh_.grid();
  for (int side = 0; side < 2 * Dim; ++side) {
    const int a = side / 2;
    const int direction = side % 2 == 0 ? -1 : 1;
    Index<Dim> next = cell;
    next[a] += direction;
    if (!grid.holds(next) || before_.tags(grid.wrap(next)) == Tag::fluid) continue;
    CellBox<Dim> held = mesh_.layout.owned;
    ++held.end[a];
    for (const int periods : {-1, 0, 1}) {
      Index<Dim> above = direction > 0 ? next : cell;
      above[a] += periods * grid[a].cells();
      if ((periods != 0 && !grid[a].periodic()) || !held.contains(above)) continue;
      visit(above, a, direction, mesh_.walls.tags(grid.wrap(next)) != Tag::fluid, periods == 0);
    }
  }
}

template <int Dim>
auto FreshCells<Dim>::balance_faces(Flow<Dim>& flow) const -> std::vector<Divergence> {
  const Layout<Dim>& layout = mesh_.layout;
  for (const Index<Dim>& cell : cells_) {
    for_each_new_face(cell, [&](const Index<Dim>& above, int a, int, bool, bool) {
      const Offset at = layout.offset(above);
      const Field& velocity = flow.transported[a].value;
      flow.face_velocity[a][at] = std::lerp(velocity[at - layout.strides[a]], velocity[at],
                                            mesh_.metrics[a].face_weight[above[a]]);
    });
  }
  std::vector<Divergence> unbalanced;
  std::vector<double> corrections(cells_.size());
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    const Index<Dim>& cell = cells_[k];
    if (!layout.owned.contains(cell)) continue;
    const Offset at = layout.offset(cell);
    double divergence = 0;
    for (int a = 0; a < Dim; ++a) {
      divergence += mesh_.metrics[a].inverse_width[cell[a]] *
                    (flow.face_velocity[a][at + layout.strides[a]] - flow.face_velocity[a][at]);
    }
    double per_velocity = 0;
    for_each_new_face(cell, [&](const Index<Dim>&, int a, int, bool is_wall, bool is_own) {
      if (is_wall && is_own) per_velocity += mesh_.metrics[a].inverse_width[cell[a]];
    });
    if (per_velocity > 0) corrections[k] = divergence / per_velocity;
    if (per_velocity == 0) unbalanced.push_back({at, divergence});
  }
  layout.ranks.sum(corrections);
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    for_each_new_face(cells_[k], [&](const Index<Dim>& above, int a, int way, bool is_wall, bool) {
      if (is_wall) flow.face_velocity[a][layout.offset(above)] -= way * corrections[k];
    });
  }
  return unbalanced;
}

template class FreshCells<2>;
template class FreshCells<3>;

}  // namespace ghostcell
