// Small random cases with moving bodies, each of a kind that an exact law holds for. The bodies are
// smooth, about 1 across, and resolved by 12 cells in 2D and 8 in 3D.
#pragma once

#include "studies/invariants/symmetry.hpp"

namespace ghostcell::invariants {

/// Bodies at rest in a stream along a periodic axis, and the same towed through fluid at rest.
struct TowedPair {
  Sketch fixed;
  Sketch towed;
  Vec<3> stream;
  double speeding_up = 0;  ///< the stream's velocity grows by this share in unit time
};

/// With `followed`, the grid moves with one body, which may speed up.
TowedPair draw_towed_pair(Dice& dice, bool followed);
/// Free bodies that are thrown into a periodic box, on which a uniform force may act.
Sketch draw_thrown_bodies(Dice& dice);
/// A body that goes round steadily in a round vessel, which is the last body.
Sketch draw_stirred_vessel(Dice& dice);
/// Bodies that swing and turn between still sides.
Sketch draw_shaken_bodies(Dice& dice);
/// Free bodies at rest where their weight, springs and buoyancy balance, under a gravity of 1.
Sketch draw_floating_bodies(Dice& dice);

Symmetry draw_other_units(Dice& dice);

}  // namespace ghostcell::invariants
