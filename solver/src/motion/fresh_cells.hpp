// Carries a flow over from one laying of the walls to the next.
//
// A face that was in use keeps its flux, and a fresh cell's new wall faces are set to balance it,
// so the new cells are free of divergence without a projection, which would jolt the pressure.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

template <int Dim>
class FreshCells {
 public:
  /// These arguments must last until the faces are balanced.
  FreshCells(const Walls<Dim>& before, const Mesh<Dim>& mesh);

  /// Calls visit(offset) for those of this rank.
  template <class Visit>
  void for_each_owned(const Visit& visit) const {
    for (const Index<Dim>& cell : cells_) {
      if (mesh_.layout.owned.contains(cell)) visit(mesh_.layout.offset(cell));
    }
  }
  /// A cell that was a ghost keeps its values. One that was solid takes its neighbours' mean, and
  /// cells that are now plain solid are cleared.
  void set_values(Flow<Dim>& flow) const;

  struct Divergence {
    Offset at = 0;
    double value = 0;
  };
  /// Once the ghosts and halos are filled. Returns this rank's fresh cells that have no new wall
  /// face to balance them by. Collective.
  std::vector<Divergence> balance_faces(Flow<Dim>& flow) const;

 private:
  template <class Visit>
  void for_each_new_face(const Index<Dim>& cell, const Visit& visit) const;
  void start_from_neighbours(Flow<Dim>& flow, const Index<Dim>& cell) const;

  const Walls<Dim>& before_;
  const Mesh<Dim>& mesh_;
  std::vector<Index<Dim>> cells_;
};

}  // namespace ghostcell
