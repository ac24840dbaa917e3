// Telling a sound run from bounded nonsense, and from one that has blown up.
#pragma once

#include <optional>

#include "ghostcell/run/summary.hpp"
#include "studies/run/measure/measurements.hpp"

namespace ghostcell {

class Soundness {
 public:
  /// Returns whether the flow is sound now.
  bool examine(const Symptoms& now);

  bool diverged() const { return diverged_; }
  /// The step has shrunk so far, and for so long, that going on would only waste time.
  bool collapsed() const { return collapsed_; }
  /// Unsound at the last scan, for much of the last fifth of the steps, or again and again.
  bool oscillating() const;
  /// Unsound without a break for far longer than a start rings.
  bool oscillation_lasts() const;
  /// Of the latest time that the flow became unsound after a long sound stretch.
  std::optional<Trouble> trouble(int dimensions) const;
  /// The stable step when the flow was last sound; 0 if it never was.
  double sound_step() const { return sound_step_; }
  /// On what a sound run should still be doubted for.
  std::vector<std::string> warnings() const;

  template <class Archive>
  void serialise(Archive& archive) {
    archive.numbers("health_last", last_.step, last_.spike, last_.zigzag, sound_step_);
    archive.numbers("health_onset", onset_.time, onset_.step, onset_.spike, onset_.zigzag,
                    onset_.spike_at[0], onset_.spike_at[1], onset_.spike_at[2]);
    archive.list("health_unsound_steps", unsound_steps_);
  }

 private:
  /// The length of the unsound stretch that the flow is in, or 0.
  double steps_unsound() const;

  Symptoms last_;
  Symptoms onset_;
  double sound_step_ = 0;
  std::vector<double> unsound_steps_;  ///< the first and last step of each stretch
  bool diverged_ = false;
  bool collapsed_ = false;
};

}  // namespace ghostcell
