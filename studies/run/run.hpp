// One simulation, from a case to a folder of results.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>

#include "ghostcell/solver/simulation.hpp"
#include "studies/run/summary.hpp"

namespace ghostcell {

struct Case;

/// Sees the simulation before the first step and after every step, on every rank.
template <int Dim>
using Observer = std::function<void(Simulation<Dim>&)>;

struct RunOptions {
  std::filesystem::path folder;  ///< empty: write nothing
  Communicator ranks{};
  bool resume = false;  ///< go on from the folder's checkpoint, or start over if it has none yet
  bool quiet = false;   ///< print nothing; warnings are still in the summary
  bool plots = true;
  bool fields = true;            ///< write fields.h5 and fields.xdmf
  bool final_checkpoint = true;  ///< keep a checkpoint of a finished run
  /// Once it is set, the run writes a checkpoint and returns with Ending::interrupt.
  const std::atomic<bool>* stop = nullptr;
  Observer<2> observe_2d{};
  Observer<3> observe_3d{};
};

/// Collective over `options.ranks`. Several threads may each run a case at once; the steps use
/// the caller's TBB arena. A flow that diverges is a status, not an error. Throws BadInput before
/// anything is written, OutputError, or SolveFailed; each on all ranks alike.
RunSummary run_case(const Case& settings, const RunOptions& options);

}  // namespace ghostcell
