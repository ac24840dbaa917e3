// The [exact] section: a manufactured solution, and all that is derived from it.
#pragma once

#include "ghostcell/run/case.hpp"

namespace ghostcell {

class KeyReader;

/// Comes before the other sections, whose start, side and wall values it supplies.
void read_exact(KeyReader& keys, Case& setup);

/// Refuses a solution that is not free of divergence, or that a side cannot hold.
void check_exact(KeyReader& keys, const Case& setup);

/// Leaves out what read_exact supplied, so that a resolved case follows a change of [exact].
void drop_derived_settings(Case& setup);

/// Adds what no formula of the case can give: the force, the scalar's source, fluxes, and values
/// on the true wall.
template <int Dim>
void force_exact_solution(const Case& setup, Problem<Dim>& problem);

}  // namespace ghostcell
