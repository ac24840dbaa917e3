// The linear stability limit of a ghost cell.
#pragma once

namespace ghostcell::verify {

/// The largest alpha at which central advection with RK3 is stable beside a Dirichlet wall.
double closed_form_alpha_max(double courant);

}  // namespace ghostcell::verify
