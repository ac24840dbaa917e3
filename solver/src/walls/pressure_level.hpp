// In a region with no outflow only differences of pressure are determined. Each such region keeps
// the mean of its initial pressure, which no shift or mirror of the grid can change.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class PressureLevel {
 public:
  PressureLevel(const Problem<Dim>& problem, const Mesh<Dim>& mesh, const PressureLevel* before);

  /// Shifts the fluid cells; their ghosts must be filled afterwards.
  void restore(Field& pressure);

 private:
  /// Fluid cells that follow each other in a row, with no wall in between.
  struct Run {
    Offset first = 0;
    int length = 0;
    int region = 0;
    const double* widths = nullptr;
    double section = 0;
  };

  const Mesh<Dim>& mesh_;
  std::vector<Run> runs_;
  std::vector<double> volumes_;  ///< these are for each region, and empty if none is sealed
  std::vector<double> levels_;
  std::vector<double> integrals_;
};

}  // namespace ghostcell
