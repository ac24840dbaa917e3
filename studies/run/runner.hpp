// The loop of a run: step, measure, judge, write.
#pragma once

#include "ghostcell/run/run.hpp"
#include "studies/run/accelerate/shortcuts.hpp"
#include "studies/run/judge/judge.hpp"
#include "studies/run/write/console.hpp"
#include "studies/run/write/result_files.hpp"

namespace ghostcell {

/// With the case's initial flow, unless a checkpoint is to replace it. Collective.
template <int Dim>
Simulation<Dim> set_up_simulation(const Case& setup, const Communicator& ranks, bool resumes);

/// A run whose flow is only to start a finer one need not show that it is stable.
enum class Purpose : std::uint8_t { results, start };

/// Run, for one number of dimensions.
template <int Dim>
class Runner {
 public:
  Runner(Case setup, RunOptions options, Purpose purpose = Purpose::results);

  void step();
  std::optional<Ending> ending() const;
  Status status() const { return judge_.status(); }
  int cycles() const { return shortcuts_.cycles(); }
  void stop() { interrupted_ = true; }
  RunSummary summary();
  RunSummary write();
  void set_wall_velocity(int body, const Formulas& velocity);

  const Case& setup() const { return setup_; }
  Simulation<Dim>& simulation() { return simulation_; }
  const Histories<Dim>& histories() const { return measured_.histories(); }

 private:
  void restore();
  void introduce();
  void warn_early(const std::string& warning);
  double wanted_step() const { return setup_.time.step.value_or(stable_step_); }
  double step_to_end() const;
  void take_shortcut();
  void start_over(const std::string& reason);
  void scan(bool finite, bool afresh);
  void check_stability();
  void check_fixed_step();
  void check_motion();
  bool stop_is_requested() const;
  void attend_to_the_clock();
  void report_progress();
  void save();
  void serialise(Archive<Dim>& archive);
  void draw_plots();

  Stopwatch watch_;  ///< first, so that it times the set-up
  Case setup_;
  RunOptions options_;
  Purpose purpose_;
  Console console_;
  RunFolder folder_;
  Simulation<Dim> simulation_;
  Measurements<Dim> measured_;
  Judge<Dim> judge_;
  Shortcuts<Dim> shortcuts_;
  ResultFiles<Dim> files_;
  std::vector<std::string> early_warnings_;  ///< those that were printed as they arose
  double stable_step_ = 0;
  std::optional<std::string> contact_;
  std::vector<bool> motion_doubted_;  ///< by body
  bool step_outruns_forcing_ = false;
  bool interrupted_ = false;
  Timing timing_;
  Stopwatch since_report_;
  Stopwatch since_checkpoint_;
  long reported_steps_ = 0;
};

}  // namespace ghostcell
