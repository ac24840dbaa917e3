// GMRES, preconditioned by one V-cycle of hypre's BoomerAMG.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ghostcell/solver/communicator.hpp"
#include "ghostcell/solver/problem.hpp"

namespace ghostcell {

/// A rank's consecutive rows of a sparse matrix, each with its diagonal first.
struct SparseRows {
  std::int64_t first = 0;
  std::vector<int> lengths;
  std::vector<std::int64_t> columns;
  std::vector<double> values;
};

class Multigrid {
 public:
  virtual ~Multigrid() = default;
  /// `phi` holds the first guess. Collective; throws SolveFailed.
  virtual void solve(const std::vector<double>& source, std::vector<double>& phi) = 0;
};

bool has_hypre();
/// Throws BadInput if this build has no hypre, or one that cannot number so many rows.
void require_multigrid(double rows);

/// Collective. Initialises MPI if the program has not.
std::unique_ptr<Multigrid> make_multigrid(SparseRows rows, const PressureOptions& options,
                                          const Communicator& ranks);

}  // namespace ghostcell
