// The linear stability limit of a ghost cell.
#pragma once

#include "ghostcell/recon/walls.hpp"

namespace ghostcell::verify {

/// The largest alpha at which central advection with RK3 is stable beside a Dirichlet wall.
double closed_form_alpha_max(double courant);

/// The same for any scheme's 2D row, on an unextended stencil, from the eigenvalues; 1 if it is
/// stable at every alpha.
double computed_alpha_max(Scheme scheme, double courant);

}  // namespace ghostcell::verify
