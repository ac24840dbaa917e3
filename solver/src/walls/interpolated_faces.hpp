// The corrections that only the `interpolated` wall flux needs, since it does not conserve mass.
#pragma once

#include "solver/src/walls/given_faces.hpp"

namespace ghostcell {

/// Its functions are collective.
template <int Dim>
class InterpolatedFaces {
 public:
  InterpolatedFaces(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

  /// When a moving wall is laid anew its faces keep their flux, for a sudden change would jolt the
  /// pressure. This notes what they have beyond the velocity between their cells.
  void before_interpolation(const Flow<Dim>& flow);
  void after_interpolation(Flow<Dim>& flow, const Stage& stage);
  /// The pressure solve leaves a sealed region's defect as a divergence in the cells at its walls.
  /// This passes it through their wall faces.
  void after_projection(Flow<Dim>& flow);

 private:
  struct MovingFace {
    int axis = 0;
    Offset at = 0;
    double weight = 0;  ///< of the cell above
    double excess = 0;
  };

  void find_moving_faces(const Problem<Dim>& problem);
  void find_inlet_faces(const Problem<Dim>& problem);
  void plug_inlet_leaks(Flow<Dim>& flow);

  const Mesh<Dim>& mesh_;
  std::vector<MovingFace> moving_;
  std::vector<int> at_inlets_;  ///< the links of the bodies that meet an inflow
  std::vector<double> leaks_;   ///< for each body, net and unsigned; empty if none meets one
  std::vector<BoundingFace> bounding_;
  std::vector<double> projected_areas_;  ///< for each sealed region, along the walls' normal
  std::vector<double> defects_;          ///< empty if there is no such area
};

}  // namespace ghostcell
