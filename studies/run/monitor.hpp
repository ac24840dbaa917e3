// Watching a run from step to step, to say what state it is in and when it may stop.
#pragma once

#include "studies/run/health.hpp"
#include "studies/run/recorder.hpp"
#include "studies/run/settling.hpp"
#include "studies/run/survey.hpp"

namespace ghostcell {

/// Every function that is not const is collective, and all ranks reach the same verdicts.
template <int Dim>
class Monitor {
 public:
  Monitor(const Case& setup, Simulation<Dim>& simulation);

  /// Takes in the step just made. Returns whether the flow was surveyed, and found sound.
  bool after_step(double stable_step);
  /// Surveys the last step, if that has not been done.
  void conclude(double stable_step);
  /// Goes on after exchange() has restored the records.
  void resume();

  bool failed() const { return health_.diverged() || health_.collapsed(); }
  /// Whether the case asks to stop at this point.
  bool settled() const { return settled_; }
  Status status() const;
  const std::optional<Periods>& periods() const { return periods_; }
  /// Whether a force grows out of a flow that otherwise looks steady.
  bool instability_grows() const;

  const Recorder<Dim>& recorder() const { return recorder_; }
  const Health& health() const { return health_; }
  const Survey<Dim>& survey() const { return survey_; }
  /// One row for each survey: flow.csv.
  const NumberTable& flow() const { return flow_; }

  void exchange(Archive<Dim>& archive);

 private:
  bool take_survey(double stable_step, bool finite);
  void add_flow_row(const FlowMeasures<Dim>& measures, const Symptoms& symptoms);
  double zigzag() const;
  void look_for_periods();
  void judge();
  bool steady_within(double tolerance) const;
  bool steady_at_the_end() const;

  const Case& setup_;
  Simulation<Dim>& simulation_;
  Recorder<Dim> recorder_;
  Survey<Dim> survey_;
  Health health_;
  NumberTable flow_;
  std::optional<Periods> periods_;
  double driving_speed_ = 0;  ///< the most that has been imposed so far
  double sound_speed_ = 0;    ///< the flow's speed at the last sound survey
  double peak_speed_ = 0;     ///< the most that the flow's rms speed has been
  double peak_scalar_range_ = 0;
  double surveyed_stable_step_ = 0;
  long surveyed_step_ = 0;
  long searched_step_ = 0;       ///< for periods
  long nearly_steady_step_ = 0;  ///< the last, of those just before the end, that was
  bool settled_ = false;
};

}  // namespace ghostcell
