#include "studies/run/judge/soundness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

bool shows_sound(const Symptoms& symptoms) {
  return symptoms.finite && symptoms.spike < threshold::spike &&
         symptoms.zigzag < threshold::zigzag;
}

}  // namespace

bool Soundness::examine(const Symptoms& now) {
  const bool was_sound = shows_sound(last_);
  const bool sound = shows_sound(now);
  if (sound) sound_step_ = now.stable_step;
  if (!sound && was_sound) {
    const bool relapse =
        !unsound_steps_.empty() && unsound_steps_.back() > static_cast<double>(now.step) / 2;
    if (!relapse) onset_ = now;
    if (!relapse && !now.finite) onset_.spike_at = last_.spike_at;
    unsound_steps_.insert(unsound_steps_.end(), 2, static_cast<double>(last_.step));
  }
  if (!sound) unsound_steps_.back() = static_cast<double>(now.step);
  diverged_ = !now.finite || (!sound && now.growth > threshold::runaway);
  last_ = now;
  const bool step_has_shrunk = now.stable_step < threshold::collapsed_step * sound_step_;
  collapsed_ = step_has_shrunk && steps_unsound() > threshold::patience_steps;
  return sound;
}

double Soundness::steps_unsound() const {
  return shows_sound(last_) ? 0 : static_cast<double>(last_.step) - unsound_steps_.end()[-2];
}

bool Soundness::oscillation_lasts() const {
  return steps_unsound() > 10 * threshold::patience_steps;
}

bool Soundness::oscillating() const {
  const double recent = static_cast<double>(last_.step) / 5;
  const double since = static_cast<double>(last_.step) - recent;
  double unsound = 0;
  int bursts = 0;
  for (std::size_t i = 0; i < unsound_steps_.size(); i += 2) {
    if (unsound_steps_[i] > static_cast<double>(last_.step) / 2) ++bursts;
    unsound += std::max(0.0, unsound_steps_[i + 1] - std::max(since, unsound_steps_[i]));
  }
  return !shows_sound(last_) || unsound > recent / 4 || bursts >= 3;
}

std::optional<Trouble> Soundness::trouble(int dimensions) const {
  if (!diverged_ && !oscillating()) return {};
  Trouble found;
  found.cause = !onset_.finite ? "the flow stopped being finite"
                : onset_.spike >= threshold::spike
                    ? "the velocity began to jump from cell to cell"
                    : "the flow began to alternate from step to step";
  if (collapsed_) found.cause += ", and the time step then collapsed";
  found.time = onset_.time;
  found.step = onset_.step;
  found.at.assign(onset_.spike_at.begin(), onset_.spike_at.begin() + dimensions);
  return found;
}

std::vector<std::string> Soundness::warnings() const {
  std::vector<std::string> found;
  if (diverged_ || oscillating()) return found;
  if (last_.spike > threshold::doubtful_spike) {
    found.push_back(
        fmt::format("the velocity near x = {:.3g}, y = {:.3g} jumps from cell to cell by over half "
                    "the flow's speed: the grid is too coarse there",
                    last_.spike_at[0], last_.spike_at[1]));
  }
  if (last_.zigzag > threshold::doubtful_zigzag) {
    found.push_back(fmt::format(
        "the flow alternates by {:.2g} % from step to step: take a shorter step to see whether it "
        "matters",
        100 * last_.zigzag));
  }
  // An impulsive start rings for a while, and that does no harm.
  if (!unsound_steps_.empty() && unsound_steps_.back() > static_cast<double>(last_.step) / 4) {
    found.push_back(fmt::format(
        "the flow oscillated for a while from t = {:.4g}, and then recovered", onset_.time));
  }
  return found;
}

}  // namespace ghostcell
