#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>
#include <mpi.h>
#include <tbb/global_control.h>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  // The ranks may already outnumber the cores.
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const int failed = doctest::Context(argc, argv).run();
  MPI_Finalize();
  return failed;
}
