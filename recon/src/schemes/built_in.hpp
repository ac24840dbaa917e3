// The schemes that come with ghostcell. They use nothing but the public interface.
#pragma once

#include "ghostcell/recon/scheme.hpp"

namespace ghostcell::detail {

/// The Dirichlet weights have a pole at alpha = 1, so even the classical schemes stop short of it.
inline constexpr double below_pole = 0.999;

/// Central advection beside a wall may have a mode z^j, with z < 0 and the eigenvalue
/// (1/z - z) u / 2h. This is the smallest -z that RK3 holds, as it reaches -2.5127 / dt.
inline double smallest_stable_mode(double courant) {
  const double k = 2.5127453266 / courant;
  return 1 / (k + std::hypot(k, 1));
}

WallScheme image_point_scheme();
WallScheme quadratic_scheme();
WallScheme cubic_scheme();

}  // namespace ghostcell::detail
