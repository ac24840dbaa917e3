// The entries of the capacitance matrix: what the conditions read of phi for each unit source.
//
// The modes do not mix, so one solve along x, with a unit amplitude in every mode of a plane,
// serves all the sources on that plane. A short wave dies out within a few planes, so for such
// waves one solve serves many planes.
#pragma once

#include "solver/src/box/poisson/axis_modes.hpp"
#include "solver/src/walls/pressure/wall_terms.hpp"

namespace ghostcell {

/// A box with its y and z in modes.
struct ModalBox {
  const AxisOperator& x;
  const AxisModes& y;
  const AxisModes& z;
  bool sealed = false;
  const ChainPlanes& chain;  ///< whose core holds all the terms
};

/// [source][condition]. Source k is one cell, with the unknown k. The conditions' unknowns are
/// below `conditions`. Collective: the ranks share the work, and each gets the whole.
DenseMatrix wall_responses(const ModalBox& box, const std::vector<WallTerm>& sources,
                           const std::vector<WallTerm>& terms, int conditions,
                           const Communicator& ranks);

}  // namespace ghostcell
