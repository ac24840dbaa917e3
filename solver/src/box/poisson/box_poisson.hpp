// The fast solver of Poisson's equation in the box without its bodies, on any ranks. A solve
// pauses when only the planes that walls may cross are left, so that sources can be added there.
#pragma once

#include <optional>

#include "solver/src/box/owned_communicator.hpp"
#include "solver/src/box/poisson/mode_chain.hpp"
#include "solver/src/box/poisson/pencil_field.hpp"
#include "solver/src/box/poisson/plane_transform.hpp"
#include "solver/src/box/poisson/strips.hpp"

namespace ghostcell {

/// Its functions are collective.
class BoxPoisson {
 public:
  /// `strides` are those of the fields that it will be given.
  BoxPoisson(BoxOperator box, const Pencils& pencils, const PerAxis<Offset, 3>& strides,
             const Communicator& ranks);
  BoxPoisson(const BoxPoisson&) = delete;
  BoxPoisson& operator=(const BoxPoisson&) = delete;

  /// Keeps these planes of x open to the walls. Nothing changes if they are open already; else
  /// `margin` more on either side are opened too, and the chain is made anew.
  void open_planes(const std::vector<bool>& needed, int margin);

  /// Returns the source's modes, which may be added to on the open planes.
  Spectrum& begin_solve(const BoxView& field);
  /// In a sealed box, the solution is zero in the cell `pin`, whose plane must be open.
  void finish_solve(const BoxView& field, const std::optional<Index<3>>& pin);

  const AxisModes& y_modes() const { return transform_.y_modes(); }
  const Layers& layers() const { return layers_; }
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
  Pencils pencils_;
  Communicator ranks_;
  OwnedCommunicator along_x_;  ///< the ranks with the same layers
  Layers layers_;
  PlaneTransform transform_;
  std::optional<PencilField> regrouped_;  ///< none if the ranks' blocks are pencils already
  std::vector<bool> open_;
  std::optional<Planes> planes_;
};

}  // namespace ghostcell
