// Every threshold by which a run is judged, with its reason.
#pragma once

#include <numbers>

namespace ghostcell::threshold {

// Oscillating and diverged. A spike is how far a cell's velocity stands out from both neighbours,
// over the flow's speed; a zigzag is how much of a force alternates from step to step.

/// No flow that the grid resolves jumps from cell to cell by more than its own speed.
inline constexpr double spike = 1.5;
/// A smooth history of ten steps to a period shows a tenth of this.
inline constexpr double zigzag = 1e-3;
/// These earn a warning: coarse but usable grids stay below them.
inline constexpr double doubtful_spike = 0.5;
inline constexpr double doubtful_zigzag = 2e-4;
/// A spike of this many times the last sound speed never recovers.
inline constexpr double runaway = 1e3;
/// An unsound flow whose step has shrunk to this share would take ten times as long to finish.
inline constexpr double collapsed_step = 0.1;
/// An impulsive start rings for some tens of steps. After this many, a collapsed step ends a run;
/// after ten times as many, any oscillation counts as settled.
inline constexpr double patience_steps = 200;
/// RKW3's limit for advection. Only above it can an instability keep itself bounded through the
/// step.
constexpr double stable_courant(int order) {
  return std::numbers::sqrt3 / (order == 4 ? 1.3722 : 1);
}

// Steady and periodic. Each is relative to a signal's scale.

/// Eight rows for each sixth of the run, from which a rate of decay can be told.
inline constexpr long least_steps = 48;
/// Three good digits. A run whose time ran out is steady within this, and a periodic run is
/// averaged over the periods that agree within it.
inline constexpr double close = 1e-3;
/// Periods that agree within this repeat. Steps that vary in length alone cause a few tenths of it.
inline constexpr double repeats = 1e-2;
/// Two periods can agree by chance; more than thirty add nothing to a mean.
inline constexpr int least_periods = 3;
inline constexpr int most_periods = 30;
/// Two doublings of the period.
inline constexpr int most_swings_per_period = 4;
/// A swing below a tenth of the default steady tolerance marks no period.
inline constexpr double least_swing = 1e-5;
/// What sums of many cells lose to rounding.
inline constexpr double round_off = 1e-12;

// Stable. Each is a size of the test's disturbance.

/// Over the flow's speed: far above the pressure solvers' tolerance, and linear after any gain.
inline constexpr double test_disturbance = 1e-5;
/// A stable wake amplifies what passes through it a hundredfold at most, before that leaves.
inline constexpr double unstable_gain = 1e3;
/// A few blobs put some per cent of their size into any one large mode.
inline constexpr double stable_gain = 1e-2;
/// Over the flow's speed: the growing mode that an unstable flow is left with, soon to saturate.
inline constexpr double seed = 0.05;

// Warnings.

/// Of the reference flux through a wall, and of the largest term of a balance: at this the second
/// digit of a force is in doubt.
inline constexpr double imbalance = 0.01;
/// Between the two forces. Resolved boundary layers stay below it.
inline constexpr double force_gap = 0.05;
/// Of the flow's speed back in through an outlet, and of the range of a scalar's data beyond that
/// range. Central differences leave smaller wiggles in the long cells of any wake.
inline constexpr double overshoot = 0.02;

}  // namespace ghostcell::threshold
