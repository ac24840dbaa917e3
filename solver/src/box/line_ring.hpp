// Joins the stretches of ADI lines that lie on several ranks.
#pragma once

#include "ghostcell/solver/communicator.hpp"
#include "solver/kernels/lines.hpp"

namespace ghostcell {

/// Each stretch finds how its two ends depend on their neighbours. One exchange of those gives
/// the neighbours to round-off, and the stretches are then solved side by side.
class LineRing {
 public:
  /// `ring` lists the ranks along the line from this one upwards, and round to the one below it.
  LineRing(MPI_Comm handle, std::vector<int> ring, int shortest_stretch, Offset bundles);

  BundleEnds& own_ends(Offset bundle) { return ends_[bundle]; }
  /// With the ranks within `reach` rows, which must be the same on all of them.
  void exchange(int reach);
  LineNeighbours neighbours(Offset bundle) const {
    return solve_ring(&ends_[bundle], bundles_, stretches_);
  }

 private:
  void make_room(int stretches);

  MPI_Comm handle_;
  std::vector<int> ring_;
  int shortest_stretch_;
  Offset bundles_;
  int stretches_ = 1;
  std::vector<BundleEnds> ends_;  ///< stretch by stretch, from this rank's
  std::vector<MPI_Request> requests_;
};

}  // namespace ghostcell
