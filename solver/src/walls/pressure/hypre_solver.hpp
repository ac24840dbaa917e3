// The pressure's equations as a sparse matrix, solved by hypre on any decomposition.
#pragma once

#include <memory>

#include "solver/kernels/matrix_product.hpp"
#include "solver/src/box/decomposition.hpp"
#include "solver/src/walls/pressure/equations.hpp"
#include "solver/src/walls/pressure/multigrid.hpp"

namespace ghostcell {

class HypreSolver {
 public:
  /// Collective.
  HypreSolver(const PressureEquations& equations, const RegionMap& region_of,
              const PressureOptions& options, const Decomposition<3>& blocks,
              const Communicator& ranks);

  void solve(const BoxView& field);

 private:
  void find_sealed_cells(const std::vector<SealedRegion>& sealed, const RegionMap& region_of);
  SparseRows assemble(const PressureEquations& equations, const RegionMap& region_of,
                      const Decomposition<3>& blocks);
  void shape_defects(const std::vector<SealedRegion>& sealed);
  void find_sealed_responses();
  void read_pins(std::span<double> values) const;

  Communicator ranks_;
  CellBox<3> owned_;
  std::vector<double> row_scales_;  ///< what multiplies a cell's source; zero outside the fluid
  std::vector<double> source_;
  std::vector<double> phi_;
  std::unique_ptr<Multigrid> multigrid_;

  // The first cell of each sealed region leaks to the ground, which makes the matrix regular.
  // The region's added source is then the one for which that cell has phi = 0, and no leak.
  std::vector<int> pins_;         ///< owned cell of each sealed region, or -1
  std::vector<int> sealed_in_;    ///< sealed region of each owned cell, or -1
  std::vector<double> defect_;    ///< the shape of the added sources
  std::vector<double> response_;  ///< phi for a unit source in all sealed regions
  DenseMatrix sources_from_pins_;
  std::vector<double> pin_values_;
  std::vector<double> added_sources_;
};

}  // namespace ghostcell
