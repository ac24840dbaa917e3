// The fluid that a run's walls lose or make.
#pragma once

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/summary.hpp"

namespace ghostcell {

/// The net leak of all bodies, over the flux through the domain.
double leaked_share(const Case& setup, const RunSummary& run);

/// One for all bodies together, or else one for each that leaks too much.
std::vector<std::string> leak_warnings(const Case& setup, const RunSummary& run);

}  // namespace ghostcell
