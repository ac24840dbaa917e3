// The faces round the fluid whose velocity the projection does not change.
#pragma once

#include "ghostcell/recon/wall_fluxes.hpp"
#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// A face of a sealed region: a wall face, or one on a side that gives its velocity.
struct BoundingFace {
  int region = 0;
  int axis = 0;
  Offset at = 0;
  double outward_area = 0;  ///< zero if another rank counts this face
  int direction = 1;
  int side = -1;   ///< or else it is a wall face
  int number = 0;  ///< among the cells of that side, or the links
};

template <int Dim>
std::vector<BoundingFace> faces_of_sealed_regions(const Problem<Dim>& problem,
                                                  const Mesh<Dim>& mesh);

/// Its functions are collective.
template <int Dim>
class GivenFaces {
 public:
  GivenFaces(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// Call when the walls' velocities have changed.
  void set_time(const Flow<Dim>& flow, double time);
  /// Call when those or the sides' have. Where they alone bound a region they may miss a balance
  /// by their quadrature's error, which each face then takes in proportion to its flux.
  void balance(const Flow<Dim>& flow);
  /// Call at a stage's start. The last projection changed the cells, but not these faces.
  void note_lag(const Flow<Dim>& flow);
  /// Finds what flows through the slivers, from the fluid cells as they stand.
  void measure(const Flow<Dim>& flow, const Stage& stage);
  void impose(Flow<Dim>& flow) const;

  /// The volume flux out of the fluid that the wall itself gives a link.
  double own_outflow(const Flow<Dim>& flow, int k) const;
  /// What sliding walls drag in through a side, beside the cells' faces.
  double side_inflow(int side) const { return fluxes_ ? fluxes_->side_inflows()[side] : 0; }

 private:
  std::size_t face_of(int k) const { return mesh_.links[k].wall - mesh_.walls.faces.data(); }
  /// Sets from_slivers_ for the cells as they stand.
  void evaluate(const Flow<Dim>& flow);
  void remove_net_lag();
  double own_velocity(const Flow<Dim>& flow, int k) const;
  double own_velocity(const Flow<Dim>& flow, const BoundingFace& face) const;

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  bool walls_move_;
  std::optional<WallFluxes<Dim>> fluxes_;  ///< only with the conservative wall flux
  std::vector<Vec<Dim>> at_samples_;
  std::vector<RigidMotion<Dim>> motions_;
  std::vector<double> from_slivers_;  ///< for each link, a velocity
  std::vector<double> lags_;          ///< likewise
  std::vector<int> wall_of_;          ///< for each link; a wall is one body's in one region
  std::vector<std::array<double, 2>> wall_lags_;  ///< net and unsigned
  std::vector<BoundingFace> balanced_;  ///< of the sealed regions that have no projected faces
  std::vector<double> excess_;          ///< for each region, net outflow over gross flux
  std::vector<double> sums_;
  bool any_balanced_ = false;  ///< on any rank
};

}  // namespace ghostcell
