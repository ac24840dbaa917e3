#include "solver/src/box/line_ring.hpp"

#include <algorithm>

namespace ghostcell {

LineRing::LineRing(MPI_Comm handle, std::vector<int> ring, int shortest_stretch, Offset bundles)
    : handle_(handle),
      ring_(std::move(ring)),
      shortest_stretch_(shortest_stretch),
      bundles_(bundles),
      requests_(2 * ring_.size()) {
  make_room(3);
}

/// Grows only if a longer step makes diffusion reach past the next rank.
void LineRing::make_room(int stretches) {
  stretches_ = std::min<int>(stretches, ring_.size());
  ends_.resize(std::max<std::size_t>(ends_.size(), stretches_ * bundles_));
}

// The stretches out of reach are left out, and the ring closes without them.
void LineRing::exchange(int reach) {
  const int size = static_cast<int>(ring_.size());
  make_room(2 * ((reach + shortest_stretch_ - 1) / shortest_stretch_) + 1);
  const int doubles = static_cast<int>(bundles_ * sizeof(BundleEnds) / sizeof(double));
  MPI_Request* request = requests_.data();
  for (int k = 1; k < stretches_; ++k) {
    const int upwards = k <= stretches_ / 2 ? k : size - (stretches_ - k);
    MPI_Irecv(&ends_[k * bundles_], doubles, MPI_DOUBLE, ring_[upwards], 0, handle_, request++);
    MPI_Isend(ends_.data(), doubles, MPI_DOUBLE, ring_[size - upwards], 0, handle_, request++);
  }
  MPI_Waitall(2 * (stretches_ - 1), requests_.data(), MPI_STATUSES_IGNORE);
}

}  // namespace ghostcell
