// What to doubt in the results of a run, and what to try after it failed.
#pragma once

#include "studies/run/judge/judge.hpp"

namespace ghostcell {

/// For a sound run with this summary.
template <int Dim>
std::vector<std::string> run_warnings(const Case& setup, const Simulation<Dim>& simulation,
                                      const Measurements<Dim>& measured, const Judge<Dim>& judge,
                                      const RunSummary& run);

/// The likeliest cure for an unsound run. `sound_step` is the stable step when it was last sound.
template <int Dim>
std::string advice_for(const Case& setup, const Walls<Dim>& walls, const Trouble& trouble,
                       double sound_step);

}  // namespace ghostcell
