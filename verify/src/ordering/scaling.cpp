// The time that ordering takes, up to a million ghost cells.
#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/solver/stopwatch.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

/// The inside of a sphere is the hard case: it has long chains, and cycles.
void time_ordering(const Subject& subject, Findings& findings) {
  const Body<3> hollow = curved_specimens<3>().back().body;
  std::vector<double> counts;
  std::vector<double> times;
  for (const int cells : {100, 200, 400, 800}) {
    Walls<3> walls = subject.walls<3>(box_grid<3>(cells), {hollow}, {});
    std::sort(walls.ghosts.begin(), walls.ghosts.end(), [&](const auto& left, const auto& right) {
      return walls.grid.number(left.cell) < walls.grid.number(right.cell);
    });
    double seconds = INFINITY;
    for (int repeat = 0; repeat < 3; ++repeat) {
      std::vector<Ghost<3>> ghosts = walls.ghosts;
      seconds = std::min(seconds, best_seconds(1, [&] { order_by_levels(walls.grid, ghosts); }));
    }
    counts.push_back(walls.ghosts.size());
    times.push_back(seconds);
    findings.report(fmt::format("grid_{}", cells), "inside a sphere",
                    {{"ghosts", counts.back()},
                     {"levels", walls.levels()},
                     {"ns_per_ghost", 1e9 * seconds / counts.back()}});
  }
  findings.at_most("exponent", "power of the ghost count with which the time grows",
                   fitted_order(counts, times), 1.25);
}

}  // namespace

void add_ordering_benchmark(Catalogue& catalogue) {
  catalogue.push_back({"ordering.scaling", time_ordering, true});
}

}  // namespace ghostcell::verify
