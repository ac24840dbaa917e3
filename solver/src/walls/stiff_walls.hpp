// The lines of the diffusion step end as if a ghost were 2 g - (the cell before it), with g the
// wall's value. A row that weighs g by more than 2 is stiffer than that, and what Crank-Nicolson
// then takes explicitly grows once nu dt / h^2 is large. So the cell's right-hand side, less the
// change of g, is scaled down by the ratio of the two diagonals. No steady state changes.
#pragma once

#include <vector>

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

template <int Dim>
class StiffWalls {
 public:
  /// The paper's closed form is left alone.
  explicit StiffWalls(const Mesh<Dim>& mesh);

  /// Acts on the right-hand side in `field.rhs`.
  void scale(Transported<Dim>& field, const Stage& stage) const;

 private:
  struct Face {
    Offset cell = 0;
    int link = 0;
    int body = 0;
    double coupling = 0;  ///< of the Laplacian, across the face
    double wall = 0;      ///< the weight of g in the ghost, or 2 if that is more
  };
  std::vector<Face> faces_;  ///< cell by cell
};

}  // namespace ghostcell
