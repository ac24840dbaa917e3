// Telling a sound run from bounded nonsense, and from one that has blown up.
#pragma once

#include <array>
#include <optional>

#include "studies/run/summary.hpp"

namespace ghostcell {

/// What one survey of the flow found.
struct Symptoms {
  double time = 0;
  long step = 0;
  bool finite = true;
  double spike = 0;   ///< in one cell's velocity, over the flow's speed
  double growth = 0;  ///< the same spike, over the speed when the flow was last sound
  double zigzag = 0;  ///< from step to step, over the size of the force or step that shows it
  double stable_step = 0;
  std::array<double, 3> spike_at{};
};

class Health {
 public:
  /// Returns whether the flow is sound now.
  bool examine(const Symptoms& now);

  bool diverged() const { return diverged_; }
  /// The step has shrunk so far, and for so long, that going on would only waste time.
  bool collapsed() const { return collapsed_; }
  /// Unsound at the last survey, for much of the last fifth of the steps, or again and again.
  bool oscillating() const;
  /// Unsound without a break for far longer than a start rings.
  bool oscillation_lasts() const;
  /// Of the latest time that the flow became unsound after a long sound stretch.
  std::optional<Trouble> trouble(int dimensions) const;
  /// On what a sound run should still be doubted for.
  std::vector<std::string> warnings() const;

  template <class Archive>
  void exchange(Archive& archive) {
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
  double sound_step_ = 0;              ///< the stable step when the flow was last sound
  std::vector<double> unsound_steps_;  ///< the first and last step of each stretch
  bool diverged_ = false;
  bool collapsed_ = false;
};

}  // namespace ghostcell
