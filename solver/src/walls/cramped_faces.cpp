#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

template <int Dim>
long cramped_faces(const Walls<Dim>& walls) {
  long count = 0;
  for (const WallFace<Dim>& face : walls.faces) {
    bool roomy = !face.blind();
    Index<Dim> cell = face.cell;
    for (int k = 1; k < 4 && roomy; ++k) {
      cell[face.axis] -= face.direction;
      roomy = walls.grid.holds(cell) && walls.tags(walls.grid.wrap(cell)) == Tag::fluid;
    }
    count += roomy ? 0 : 1;
  }
  return count;
}

template long cramped_faces(const Walls<2>&);
template long cramped_faces(const Walls<3>&);

}  // namespace ghostcell
