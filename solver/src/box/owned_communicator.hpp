// Communicators that the solver makes for itself.
#pragma once

#include "ghostcell/solver/communicator.hpp"

namespace ghostcell {

/// Whether MPI's objects can still be freed: a simulation may outlive MPI_Finalize.
inline bool mpi_is_running() {
  int finished = 0;
  MPI_Finalized(&finished);
  return finished == 0;
}

/// Its messages never meet those of the communicator that it was made from.
class OwnedCommunicator {
 public:
  /// Of the ranks of `parent` that name the same group, in the order of `place`. Collective.
  OwnedCommunicator(const Communicator& parent, int group, int place) {
    if (parent.size() == 1) return;
    MPI_Comm handle = MPI_COMM_NULL;
    MPI_Comm_split(parent.handle(), group, place, &handle);
    ranks_ = Communicator(handle);
  }
  /// A duplicate. Collective.
  explicit OwnedCommunicator(const Communicator& parent) {
    if (parent.size() == 1) return;
    MPI_Comm handle = MPI_COMM_NULL;
    MPI_Comm_dup(parent.handle(), &handle);
    ranks_ = Communicator(handle);
  }
  OwnedCommunicator(const OwnedCommunicator&) = delete;
  OwnedCommunicator& operator=(const OwnedCommunicator&) = delete;
  ~OwnedCommunicator() {
    MPI_Comm handle = ranks_.handle();
    if (handle != MPI_COMM_NULL && mpi_is_running()) MPI_Comm_free(&handle);
  }

  const Communicator& ranks() const { return ranks_; }

 private:
  Communicator ranks_;
};

}  // namespace ghostcell
