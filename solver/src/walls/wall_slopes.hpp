// Normal derivatives at the ghosts' wall points. With them a moving wall's values are carried over
// to where the wall was laid, so that no stencil changes within a step.
#pragma once

#include "solver/src/walls/at_wall.hpp"
#include "solver/src/walls/ghost_filler.hpp"

namespace ghostcell {

template <int Dim>
class WallSlopes {
 public:
  /// For each transported field.
  using Slopes = PerAxis<double, Dim + 1>;

  WallSlopes(const Mesh<Dim>& mesh, const CellOffsets<Dim>& offsets)
      : mesh_(mesh), offsets_(offsets), stencil_cells_(mesh.layout, mesh.stencil_cells) {}

  /// Of filled fields, for each of Walls::ghosts. Collective.
  void measure(std::span<double* const> fields, std::vector<Slopes>& slopes) {
    const Walls<Dim>& walls = mesh_.walls;
    stencil_cells_(fields);
    slopes.assign(walls.ghosts.size(), {});
    for (std::size_t g = 0; g < walls.ghosts.size(); ++g) {
      if (!mesh_.layout.owned.contains(walls.ghosts[g].cell)) continue;
      for (std::size_t k = 0; k < fields.size(); ++k) {
        slopes[g][k] =
            dot(wall_state(walls, g, offsets_.of(fields[k])).gradient, walls.ghosts[g].normal);
      }
    }
    sum_records(mesh_.layout.ranks, slopes);
  }

 private:
  const Mesh<Dim>& mesh_;
  const CellOffsets<Dim>& offsets_;
  Exchange stencil_cells_;
};

}  // namespace ghostcell
