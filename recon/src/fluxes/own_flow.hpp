// The flux that a wall's own velocity gives each face, if it is continued along the normal.
//
//      o-----o   the face
//      |     |   a ribbon under each of its edges
//    ~~o~~~~~o~~ its patch of the wall
#pragma once

#include "recon/src/fluxes/lattice.hpp"

namespace ghostcell::detail {

template <int Dim>
class OwnFlow {
 public:
  OwnFlow(const Lattice<Dim>& lattice, const WallFluxOptions<Dim>& options);

  const std::vector<Foot<Dim>>& feet() const { return feet_; }
  void advance_walls(const WallAdvance<Dim>& distance);
  /// `given` is at the feet. It may be empty, and each body's `linear` part is added.
  void evaluate(std::span<const Vec<Dim>> given, std::span<const LinearVelocity<Dim>> linear,
                std::span<double> fluxes, PerAxis<double, 2 * Dim>& side_inflows);

 private:
  /// A place and the velocity there.
  struct Moving {
    Vec<Dim> x;
    Vec<Dim> velocity;
  };
  struct Ribbon {
    std::array<int, 3> along{};      ///< the edge's start, middle and end
    PerAxis<int, 2 * Dim> beside{};  ///< half a cell from the middle; for order 4
  };
  using Patch = std::array<int, Dim == 2 ? 3 : 9>;

  static double through(const Moving& start, const Moving& end);
  static double through(const std::array<const Moving*, 4>& corners);
  void set_velocities(std::span<const Vec<Dim>> given, std::span<const LinearVelocity<Dim>> linear);
  double patch_flux(const Patch& patch, int axis) const;
  double ribbon_flux(const Ribbon& ribbon) const;
  double wide_stencil_term(const Ribbon& ribbon, const WallEdge<Dim>& edge) const;

  const Lattice<Dim>& lattice_;
  WallFluxOptions<Dim> options_;
  std::vector<Foot<Dim>> feet_;
  std::vector<Patch> patches_;
  std::vector<Ribbon> ribbons_;
  std::vector<Vec<Dim>> laid_;  ///< for each foot, its corner of the patches before any advance
  std::vector<Moving> on_wall_;
  std::vector<Moving> off_wall_;
  std::vector<double> potentials_;
  std::vector<Moving> crossing_;  ///< on the wall, without what slides along it
  /// For each body, whether the given velocity lies in its wall, and whether the linear one does.
  std::vector<std::array<bool, 2>> slides_;
};

}  // namespace ghostcell::detail
