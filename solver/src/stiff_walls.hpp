// The lines of the diffusion step end as if a ghost were 2 g - (the cell before it), with g the
// wall's value. A row that weighs g by more than 2 is stiffer than that, and what Crank-Nicolson
// then takes explicitly grows once nu dt / h^2 is large. So the right-hand side of the cell is
// scaled down by the ratio of the two diagonals. No steady state changes, and the order is kept.
#pragma once

#include <vector>

#include "solver/src/mesh.hpp"

namespace ghostcell {

class StiffWalls {
 public:
  /// `conditions` are those of one field, on each body. The paper's closed form is left alone.
  template <int Dim>
  StiffWalls(const Mesh<Dim>& mesh, const std::vector<Condition>& conditions);

  /// `weight` is that of the implicit Laplacian: half the stage's length times the diffusivity.
  void scale(double* right_side, double weight) const {
    for (const Cell& cell : cells_) {
      right_side[cell.at] *= (1 + weight * cell.assumed) / (1 + weight * cell.actual);
    }
  }

 private:
  /// The wall's share of the Laplacian's diagonal, for a change that is smooth.
  struct Cell {
    Offset at = 0;
    double assumed = 0;
    double actual = 0;
  };
  std::vector<Cell> cells_;
};

}  // namespace ghostcell
