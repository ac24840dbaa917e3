// The two sparse matrices between the walls' unknowns and the cells: the sources that the unknowns
// put into cells, and the cells that their conditions read.
#pragma once

#include "solver/src/box/poisson/mode_chain.hpp"
#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {

struct WallTerm {
  Index<3> cell{};
  int unknown = 0;
  double weight = 0;
};

/// Both are in the order of the unknowns.
std::vector<WallTerm> source_terms(const PressureEquations& equations);
std::vector<WallTerm> condition_terms(const PressureEquations& equations);

/// For each x, whether a source or a condition of the walls lies there.
std::vector<bool> planes_with_walls(const PressureEquations& equations);

/// The terms on the owned planes of a chain, plane by plane.
struct CellMatrix {
  struct Entry {
    int cell = 0;
    int unknown = 0;
    double weight = 0;
  };
  struct Plane {
    int place = 0;  ///< in the chain
    int first_cell = 0;
    int first_entry = 0;
    int end_cell = 0;
    int end_entry = 0;
  };

  CellMatrix(std::vector<WallTerm> terms, const ChainPlanes& chain);

  std::vector<Index<3>> cells;  ///< by x, then z, then y
  std::vector<Entry> entries;
  std::vector<Plane> planes;
};

}  // namespace ghostcell
