#include <doctest/doctest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <thread>
#include <vector>

#include "solver/src/box/parallel.hpp"

using namespace ghostcell;

TEST_CASE("threads that are kept ready do each part once, also after they have left") {
  constexpr int threads = 4;
  constexpr int loops = 3000;
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, threads);
  std::vector<int> done(threads + 1);
  std::vector<int> wanted(threads + 1);
  int late = 0;
  const auto run_loops = [&] {
    for (int loop = 0; loop < loops; ++loop) {
      const int parts = 1 + loop % (threads + 1);
      run_parts(parts, [&](int part) { ++done[part]; });
      for (int part = 0; part < parts; ++part) late += done[part] != ++wanted[part] ? 1 : 0;
      if (loop % 500 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    throw std::runtime_error("a failed solve");
  };
  tbb::task_arena(threads).execute(
      [&] { CHECK_THROWS_AS(keeping_threads_ready(run_loops), std::runtime_error); });
  CHECK(late == 0);
  CHECK(done == wanted);
}
