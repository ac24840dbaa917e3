// What time.accelerate does to a run, and when it stops doing so. docs/acceleration.md explains it.
#pragma once

#include "ghostcell/run/run.hpp"
#include "studies/run/accelerate/multigrid.hpp"
#include "studies/run/judge/stability.hpp"
#include "studies/run/measure/measurements.hpp"

namespace ghostcell {

/// Every function that is not const is collective.
template <int Dim>
class Shortcuts {
 public:
  Shortcuts(const Case& setup, Simulation<Dim>& simulation, const Measurements<Dim>& measured);

  /// Why a case that asks for shortcuts gets none; or empty.
  const std::string& hindrance() const { return hindrance_; }
  /// Whether the history has left the physical one.
  bool taken() const { return started_coarse_ || cycles_ > 0; }
  int cycles() const { return cycles_; }
  double seconds() const { return seconds_; }

  /// Takes the shortcut that is due before a step of this length. Returns whether the flow jumped.
  bool take(double step, const std::atomic<bool>* stop);
  /// No more of them.
  void end();
  /// Whether the stable step has fallen so far since the last cycle that the cycle must be at
  /// fault.
  bool have_upset(double stable_step) const;
  /// Puts the case's initial flow back, at the present time, and ends the shortcuts.
  void start_over();
  /// As test_stability, but first on a coarser grid, whose verdict counts if it is clear.
  StabilityResult test_stability(StabilityTest test);

  void serialise(Archive<Dim>& archive);

 private:
  void start_coarse(const std::atomic<bool>* stop);
  void drop_spin();
  void cycle(double step);
  void drop_level();

  const Case& setup_;
  Simulation<Dim>& simulation_;
  const Measurements<Dim>& measured_;
  std::string hindrance_;
  std::unique_ptr<Multigrid<Dim>> multigrid_;
  bool wanted_ = false;
  bool started_coarse_ = false;
  bool spin_dropped_ = false;
  int most_levels_ = 0;  ///< 0 once there are to be no more cycles
  int cycles_ = 0;
  int best_cycle_ = 0;
  double best_residual_ = HUGE_VAL;
  double coarse_time_ = 0;  ///< the time that the cycles stand for
  double step_at_cycle_ = 0;
  double seconds_ = 0;
};

}  // namespace ghostcell
