// What is measured of bodies that move.
#pragma once

#include "ghostcell/run/summary.hpp"
#include "studies/run/measure/histories.hpp"

namespace ghostcell {

/// The rms of the force's second difference from step to step, over the force's largest magnitude.
double force_noise(const std::vector<TimeSeries>& components, double from);

/// Its amplitudes and frequency are over the window, if there is one.
template <int Dim>
void add_motion_summary(const Histories<Dim>& histories, std::size_t index,
                        const std::optional<Window>& window, BodySummary& body);

/// Why a run cannot go on, if a moving body has come too near to another wall.
template <int Dim>
std::optional<std::string> contact_of(const Case& setup, const Simulation<Dim>& simulation);

/// Of a free body that has left the fine grid, or a fixed step in which a wall crosses too much of
/// a cell. Skips the bodies that are `doubted` already, and marks the others.
template <int Dim>
std::vector<std::string> doubts_about_motion(const Case& setup, const Simulation<Dim>& simulation,
                                             std::vector<bool>& doubted);

}  // namespace ghostcell
