// Running a command on the ranks that a launcher such as mpirun started.
#pragma once

#include <exception>
#include <functional>

#include "ghostcell/solver/communicator.hpp"

namespace ghostcell {

/// Calls `job` on every rank, and returns its exit status. Without a launcher MPI is not started;
/// with one it lasts until the process ends.
/// An exception ends all ranks: one of them hands it to `report`, which prints it and returns the
/// exit status.
int run_mpi_job(const std::function<int(const Communicator&)>& job,
                const std::function<int(const std::exception_ptr&)>& report);

/// Says so if srun has started several tasks without PMI, each of which is then a job of its own.
void warn_of_unjoined_tasks(const Communicator& ranks);

/// The cores that this rank may use without taking any from another rank on its node. Collective.
int cores_per_rank(const Communicator& ranks);

}  // namespace ghostcell
