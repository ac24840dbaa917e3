#include "studies/cli/mpi_job.hpp"

#include <sched.h>
#include <tbb/info.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "ghostcell/recon/basics.hpp"
#include "ghostcell/solver/stopwatch.hpp"

namespace ghostcell {
namespace {

bool started_by_launcher() {
  // Open MPI; Slurm and others with PMIx; MPICH, Intel MPI and Slurm with PMI; MPICH by a port.
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_ID"}) {
    if (std::getenv(variable) != nullptr) return true;
  }
  return false;
}

/// MPI can start only once in a process, which may run many commands or have started it itself.
void start_mpi() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (ended != 0) throw BadInput("MPI has been finalized: run the command before that");
  if (started != 0) return;
  int threading = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  static const pid_t starter = ::getpid();
  std::atexit([] {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized == 0 && ::getpid() == starter) MPI_Finalize();
  });
}

/// Whether every rank has failed too. The others may be waiting for this one for ever, so it
/// waits only a while; a higher rank waits longer, so that the lowest speaks for all.
bool all_ranks_arrive(MPI_Comm failures, int rank) {
  const double patience = 2.0 + std::bit_width(static_cast<unsigned>(rank));
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &request);
  for (const Stopwatch waited; waited.seconds() < patience;) {
    int arrived = 0;
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

}  // namespace

int run_mpi_job(const std::function<int(const Communicator&)>& job,
                const std::function<int(const std::exception_ptr&)>& report) {
  if (!started_by_launcher()) return job({});
  start_mpi();
  const Communicator ranks(MPI_COMM_WORLD);
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  int status = 0;
  try {
    status = job(ranks);
  } catch (...) {
    if (!all_ranks_arrive(failures, ranks.rank()))
      MPI_Abort(MPI_COMM_WORLD, report(std::current_exception()));
    if (ranks.rank() == 0) status = report(std::current_exception());
    MPI_Bcast(&status, 1, MPI_INT, 0, failures);
  }
  std::fflush(stdout);  // the launcher ends every rank as soon as one exits with an error
  MPI_Comm_free(&failures);
  return status;
}

void warn_of_unjoined_tasks(const Communicator& ranks) {
  const char* const tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  if (ranks.size() > 1 || tasks == nullptr || std::strtol(tasks, nullptr, 10) < 2) return;
  std::fprintf(
      stderr,
      "warning: srun started %s tasks without PMI, so each runs alone. To share one run among "
      "them, use srun --mpi=pmix or --mpi=pmi2, or mpirun\n",
      tasks);
}

int cores_per_rank(const Communicator& ranks) {
  const int allowed = tbb::info::default_concurrency();
  if (ranks.size() == 1) return allowed;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int cores = allowed;
#ifdef __linux__
  cpu_set_t shared;
  CPU_ZERO(&shared);
  sched_getaffinity(0, sizeof shared, &shared);
  MPI_Allreduce(MPI_IN_PLACE, &shared, sizeof shared, MPI_BYTE, MPI_BOR, node);
  cores = CPU_COUNT(&shared);
#endif
  const int neighbours = Communicator(node).size();
  MPI_Comm_free(&node);
  return std::clamp(cores / neighbours, 1, allowed);
}

}  // namespace ghostcell
