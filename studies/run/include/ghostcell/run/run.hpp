// One simulation, from a case to its results. docs/library.md has an example.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/summary.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "ghostcell/verify/table.hpp"

namespace ghostcell {

/// Sees the simulation before the first step and after every step, on every rank.
template <int Dim>
using Observer = std::function<void(Simulation<Dim>&)>;

struct RunOptions {
  std::filesystem::path folder{};  ///< empty: write nothing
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
  /// The folder is one of several in a parent that may be moved as a whole. An initial.from among
  /// them is then stored by its relative path.
  bool movable = false;
};

/// This rank's cells of one field, in the simulation's own memory: cell (i, j, k) is at
/// data[i * strides[0] + j * strides[1] + k * strides[2]]. It lasts until the next step.
struct RunField {
  const double* data = nullptr;
  std::vector<int> first;  ///< the place of cell (0, 0, 0) in the whole grid
  std::vector<int> shape;
  std::vector<std::ptrdiff_t> strides;
};

/// A case in either dimension, taken step by step. Every function that is not const is collective
/// over `options.ranks`. Several threads may each have a run; the steps use the caller's TBB arena.
/// A flow that diverges is a status, not an error. Throws BadInput before anything is written,
/// std::runtime_error if output cannot be written, or SolveFailed; each on all ranks alike.
class Run {
 public:
  explicit Run(Case setup, RunOptions options = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  /// One step. It goes on past any ending but a failure, after which it throws std::logic_error.
  void step();
  /// Why the case would stop here, if it would.
  std::optional<Ending> ending() const;
  /// Steps until an ending, and then does as write().
  RunSummary finish();
  /// The results so far.
  RunSummary summary();
  /// Writes the results so far into the folder, if there is one, and returns them.
  RunSummary write();

  /// Calls it after each step. It may read the run, set a wall's velocity, and stop it.
  void on_step(std::function<void(Run&)> callback);
  /// Makes finish() end after this step, with Ending::interrupt.
  void stop();
  /// From the next step on: a formula for each axis, as in body.N.velocity. A checkpoint does not
  /// hold it, so set it again after resuming.
  void set_wall_velocity(int body, const Formulas& velocity);

  const Case& setup() const;
  const Clock& clock() const;
  /// u, v, p; and w, scalar and eddy_viscosity where the case has them.
  std::vector<std::string> field_names() const;
  RunField field(const std::string& name) const;
  /// The Tag of each of this rank's cells, with x running fastest.
  std::vector<Tag> tags() const;
  /// The rows of forces.csv and probes.csv so far.
  const Table& forces() const;
  const Table& probes() const;
  /// For all else; Dim must be setup().dimensions.
  template <int Dim>
  Simulation<Dim>& simulation();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// One array of a field file, flat, as docs/running.md lays it out. Throws BadInput if it is
/// missing or damaged.
std::vector<double> read_field_array(const std::filesystem::path& file, const std::string& name);

/// Run(setup, options).finish()
RunSummary run_case(const Case& setup, const RunOptions& options);

}  // namespace ghostcell
