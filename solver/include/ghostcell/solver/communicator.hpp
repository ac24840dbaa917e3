// The ranks that share a simulation.
#pragma once

#include <mpi.h>

#include <span>

namespace ghostcell {

/// By default one process, for which MPI is never called and need not be initialised.
class Communicator {
 public:
  Communicator() = default;
  explicit Communicator(MPI_Comm handle);

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm handle() const { return handle_; }

  /// These are collective, and leave the result on every rank.
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  double sum(double value) const;
  double max(double value) const;

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace ghostcell
