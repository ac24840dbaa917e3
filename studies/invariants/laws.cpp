#include "studies/invariants/laws.hpp"

#include <fmt/format.h>

#include <limits>

#include "studies/invariants/moving_sketch.hpp"
#include "studies/invariants/observed_run.hpp"

namespace ghostcell::invariants {
namespace {

/// Runs the cases of one seed, in its units, and keeps their texts.
class LawTrial {
 public:
  LawTrial(std::uint64_t seed, const Options& options)
      : dice(seed), options_(options), units_(draw_other_units(dice)) {}

  ObservedRun run(Sketch sketch) {
    if (!options_.scheme.empty()) sketch.scheme = options_.scheme;
    dimensions_ = sketch.dimensions;
    std::string& text = texts.original.empty() ? texts.original : texts.image;
    text = case_text(sketch, units_);
    Case setup = parse_case(text);
    if (options_.alter) options_.alter(setup);
    return observe_run(setup);
  }
  int dimensions() const { return dimensions_; }

  Dice dice;
  Counterexample texts;

 private:
  const Options& options_;
  Symmetry units_;
  int dimensions_ = 2;
};

/// What a body has taken from a share of the run on, once the jolt of the start is over.
ObservedBody taken_since(const ObservedRun& run, double share, std::size_t body) {
  const ObservedBody& first = run.at(share).bodies[body];
  ObservedBody last = run.at(1).bodies[body];
  last.impulse -= first.impulse;
  last.angular_impulse -= first.angular_impulse;
  last.heat -= first.heat;
  return last;
}

double towed_against_fixed(LawTrial& trial) {
  const TowedPair pair = draw_towed_pair(trial.dice, false);
  const ObservedRun fixed = trial.run(pair.fixed);
  const ObservedRun towed = trial.run(pair.towed);
  double worst = 0;
  for (std::size_t body = 0; body < pair.fixed.bodies.size(); ++body) {
    const ObservedBody right = taken_since(fixed, 0.3, body);
    const ObservedBody found = taken_since(towed, 0.3, body);
    worst = verify::worse(worst, std::hypot(norm(found.impulse - right.impulse),
                                            found.angular_impulse - right.angular_impulse) /
                                     norm(right.impulse));
    if (pair.fixed.scalar) worst = verify::worse(worst, std::abs(found.heat / right.heat - 1));
  }
  return worst;
}

double followed_against_fixed(LawTrial& trial) {
  const TowedPair pair = draw_towed_pair(trial.dice, true);
  const ObservedRun fixed = trial.run(pair.fixed);
  const ObservedRun followed = trial.run(pair.towed);
  double worst = 0;
  for (std::size_t cell = 0; cell < fixed.velocities.size(); ++cell)
    worst = verify::worse(worst, norm(followed.velocities.at(cell) - fixed.velocities[cell]));
  return worst;
}

double momentum_lost(LawTrial& trial) {
  const Sketch sketch = draw_thrown_bodies(trial.dice);
  const ObservedRun run = trial.run(sketch);
  const ObservedStep& first = run.at(0);
  const ObservedStep& last = run.at(1);
  Vec<3> gained = last.momentum - first.momentum;
  double mass = last.volume;
  double thrown = 0;
  for (std::size_t body = 0; body < run.masses.size(); ++body) {
    gained += run.masses[body] * (last.bodies[body].velocity - first.bodies[body].velocity);
    mass += run.masses[body];
    thrown += (run.masses[body] + 1) * norm(first.bodies[body].velocity);
  }
  for (int a = 0; a < sketch.force.size(); ++a)
    gained[a] -= mass * std::stod(sketch.force[a]) * last.time;
  return norm(gained) / thrown;
}

double torque_left_over(LawTrial& trial) {
  const ObservedRun run = trial.run(draw_stirred_vessel(trial.dice));
  return std::abs(
      taken_since(run, 0.6, 1).angular_impulse / taken_since(run, 0.6, 0).angular_impulse + 1);
}

double work_unaccounted(LawTrial& trial) {
  const ObservedRun run = trial.run(draw_shaken_bodies(trial.dice));
  const ObservedStep& last = run.at(1);
  return std::abs((last.dissipated + last.energy - run.at(0).energy) / last.work - 1);
}

double drift_from_balance(LawTrial& trial) {
  const ObservedRun run = trial.run(draw_floating_bodies(trial.dice));
  const ObservedStep& last = run.at(1);
  double worst = 0;
  for (std::size_t body = 0; body < last.bodies.size(); ++body)
    worst = verify::worse(
        worst, norm(last.bodies[body].displacement - run.at(0).bodies[body].displacement));
  return worst / (last.time * last.time / 2);
}

/// Where the grid's error enters, it is of second order: 12 cells across a body allow about 3 %,
/// and 8 cells twice that. The dissipation has that error on top of the flow's.
struct Law {
  const char* name;
  const char* mismatch;
  double (*measure)(LawTrial&);
  std::array<double, 2> limits;  ///< in 2D and in 3D
};

constexpr Law moving_laws[] = {
    {"towed",
     "the impulses and heat of towed bodies against those of fixed ones in a stream",
     towed_against_fixed,
     {0.03, 0.06}},
    {"followed",
     "the flow round a followed body against that round a fixed one",
     followed_against_fixed,
     {1e-7, 1e-7}},
    {"momentum",
     "the momentum that fluid and free bodies lose in a periodic box, over that at the start",
     momentum_lost,
     {0.01, 0.02}},
    {"torques",
     "the torque on a vessel against that on its stirrer",
     torque_left_over,
     {0.03, 0.06}},
    {"power",
     "the dissipation and the gain in energy against the bodies' work",
     work_unaccounted,
     {0.06, 0.12}},
    {"archimedes",
     "the way that a floating body goes, over that of a free fall",
     drift_from_balance,
     {0.005, 0.01}}};

void check_law(const Law& law, const Options& options, verify::Findings& findings) {
  double worst = 0;
  int failures = 0;
  for (int seed = options.seed; seed < options.seed + options.cases; ++seed) {
    LawTrial trial(seed * std::size(moving_laws) + (&law - moving_laws), options);
    trial.texts.name = fmt::format("{}-{}", law.name, seed);
    double share = std::numeric_limits<double>::infinity();
    try {
      const double mismatch = law.measure(trial);
      const double limit = law.limits.at(trial.dimensions() - 2);
      share = mismatch / limit;
      trial.texts.complaint =
          fmt::format("{} is off by {:.3g}, and may be by {}", law.mismatch, mismatch, limit);
    } catch (const std::exception& error) {
      trial.texts.complaint = fmt::format("a run stopped: {}", error.what());
    }
    worst = verify::worse(worst, share);
    if (share <= 1) continue;
    ++failures;
    if (options.on_failure) options.on_failure(trial.texts);
  }
  findings.at_most("mismatch",
                   fmt::format("the worst, over its limit, of {}; {} of {} cases failed",
                               law.mismatch, failures, options.cases),
                   worst, 1);
}

}  // namespace

void add_laws(verify::Catalogue& catalogue, const Options& options) {
  for (const Law& law : moving_laws) {
    catalogue.push_back({fmt::format("invariants.{}", law.name),
                         [&law, options](const verify::Subject&, verify::Findings& findings) {
                           check_law(law, options, findings);
                         }});
  }
}

}  // namespace ghostcell::invariants
