// The faces round the fluid whose velocity the projection does not settle alone: those that are
// given, and those through which a sealed region returns the ghost relations' defect of mass.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class MassBalance {
 public:
  MassBalance(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// Call when the given velocities have changed. Where they alone bound a region they may miss
  /// a balance by their quadrature's error, which each face then takes in proportion to its flux.
  void weigh_given_fluxes(const Flow<Dim>& flow);
  void impose_given_faces(Flow<Dim>& flow) const;
  /// Where a wall meets an inflow the velocity may jump, and the interpolated faces there would let
  /// in fluid at first order. Such a wall's net flux is made its own, on the faces that differ
  /// most.
  void plug_inlet_leaks(Flow<Dim>& flow);
  /// The pressure solve leaves a sealed region's defect as a divergence in the cells at its walls.
  /// This passes it through their wall faces.
  void return_defect(Flow<Dim>& flow);

 private:
  struct Face {
    int region = 0;
    int axis = 0;
    Offset at = 0;
    double outward_area = 0;  ///< zero if another rank counts this face
    int direction = 1;
    int side = -1;   ///< or else it is a wall face
    int number = 0;  ///< among the cells of that side, or the links
  };

  double given(const Flow<Dim>& flow, const Face& face) const;

  const Mesh<Dim>& mesh_;
  std::vector<Face> balanced_;  ///< the given faces of sealed regions that have no others
  std::vector<Face> bounding_;  ///< all faces of the other sealed regions
  std::vector<Face> projected_;
  std::vector<double> projected_areas_;  ///< for each region, along the walls' normal
  std::vector<double> excess_;           ///< for each region, net outflow over gross flux
  std::vector<double> sums_;
  std::vector<int> at_inlets_;  ///< the links of the bodies that meet an inflow
  std::vector<double> leaks_;   ///< for each body, net and unsigned; empty if none meets one
  bool any_balanced_ = false;   ///< on any rank
  bool any_projected_ = false;
};

}  // namespace ghostcell
