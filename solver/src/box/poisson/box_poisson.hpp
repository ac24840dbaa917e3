// The fast solver of Poisson's equation in the box without its bodies, on slabs along x. A solve
// pauses when only the planes that walls may cross are left, so that sources can be added there.
#pragma once

#include <optional>

#include "solver/src/box/decomposition.hpp"
#include "solver/src/box/poisson/mode_chain.hpp"
#include "solver/src/box/poisson/plane_transform.hpp"
#include "solver/src/box/poisson/strips.hpp"

namespace ghostcell {

/// Its functions are collective.
class BoxPoisson {
 public:
  BoxPoisson(BoxOperator box, const Decomposition<3>& slabs, const Communicator& ranks);
  BoxPoisson(const BoxPoisson&) = delete;
  BoxPoisson& operator=(const BoxPoisson&) = delete;

  /// Keeps these planes of x open to the walls. Nothing changes if they are open already; else
  /// `margin` more on either side are opened too, and the chain is made anew.
  void open_planes(const std::vector<bool>& needed, int margin);

  /// Returns the source's modes, which may be added to on the open planes.
  Spectrum& begin_solve(const BoxView& field);
  /// In a sealed box, the solution is zero in the cell `pin`, whose plane must be open.
  void finish_solve(const BoxView& field, const std::optional<Index<3>>& pin);

  const PlaneTransform& transform() const { return transform_; }
  ModeChain& chain() { return planes_->chain; }
  /// Work space, for the planes of the chain's core.
  Spectrum& core() { return planes_->core; }
  const Communicator& ranks() const { return ranks_; }

 private:
  struct Planes {
    Planes(const BoxPoisson& solver, ChainPlanes chosen);

    ModeChain chain;
    Strips strips;
    Spectrum spectrum;
    Spectrum core;
  };

  void pin_level(const Index<3>& pin);

  BoxOperator box_;
  Decomposition<3> slabs_;
  Communicator ranks_;
  PlaneTransform transform_;
  std::vector<bool> open_;
  std::optional<Planes> planes_;
};

}  // namespace ghostcell
