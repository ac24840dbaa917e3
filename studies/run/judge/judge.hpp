// The status of a run, and when it may stop, from its measurements alone.
#pragma once

#include <deque>

#include "studies/run/judge/settling.hpp"
#include "studies/run/judge/soundness.hpp"
#include "studies/run/judge/stability.hpp"

namespace ghostcell {

/// All ranks hold the same measurements, and so reach the same verdicts.
template <int Dim>
class Judge {
 public:
  Judge(const Case& setup, const Measurements<Dim>& measured)
      : setup_(setup), measured_(measured) {}

  /// Returns whether the flow that was just scanned is sound.
  bool examine(const Symptoms& symptoms) { return soundness_.examine(symptoms); }
  /// After a scan. Periods are looked for only now and then, unless `afresh`.
  void update(bool afresh);
  /// Whether the flow looks steady, and has yet to show that it is stable.
  bool wants_stability_test() const { return test_is_due_; }
  void take_verdict(Stability verdict);

  bool failed() const { return soundness_.diverged() || soundness_.collapsed(); }
  /// Whether the case asks to stop at this point.
  bool settled() const { return settled_ && !test_is_due_; }
  Status status() const;
  const Soundness& soundness() const { return soundness_; }
  const std::optional<Periods>& periods() const { return periods_; }
  Stability stability() const { return stability_; }
  double tested_at() const { return tested_at_; }
  /// Whether a force across the stream grows out of a flow that otherwise looks steady.
  bool instability_grows() const;

  void serialise(Archive<Dim>& archive);

 private:
  bool has_enough_steps() const;
  Window last_third() const;
  std::vector<Signal> above_grid_noise(const std::vector<Signal>& signals,
                                       std::deque<Smoothed>& smoothed) const;
  bool drifts_steadily(double tolerance) const;
  bool steady_within(double tolerance) const;
  bool periods_have_settled() const;
  std::vector<Signal> fluid_means() const;
  std::vector<Signal> other_results() const;
  double distance_moved() const;

  const Case& setup_;
  const Measurements<Dim>& measured_;
  Soundness soundness_;
  std::optional<Periods> periods_;
  Stability stability_ = Stability::untested;
  double tested_at_ = 0;
  std::size_t searched_rows_ = 0;  ///< for periods
  bool test_is_due_ = false;
  bool settled_ = false;
};

}  // namespace ghostcell
