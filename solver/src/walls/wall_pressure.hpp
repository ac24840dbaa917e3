// What the pressure's ghosts do to the cells and faces next to them.
#pragma once

#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

template <int Dim>
class WallPressure {
 public:
  explicit WallPressure(const Mesh<Dim>& mesh);

  /// The face opposite a wall took its mean of G p from a gradient across that wall. Where a
  /// ghost's pressure does not continue the fluid's, the kink would cost the velocity its second
  /// order. So this gives the wall cell the gradient of the face itself.
  void mend_opposite_faces(Flow<Dim>& flow, const Stage& stage);

  /// The projection moves the cells as if each ghost changed like the increment's. Call the first
  /// right after it, and the second once the pressure's own ghosts are filled.
  void note_projected_slopes(const Flow<Dim>& flow);
  void complete_gradients(Flow<Dim>& flow, const Stage& stage) const;

 private:
  struct Opposite {
    int link = 0;
    Offset face = 0;
    int index = 0;      ///< of that face
    double weight = 0;  ///< of the wall cell in it
    double first_kink = 0;
    double change = 0;  ///< of the kink in the step's first stage
  };

  const Mesh<Dim>& mesh_;
  std::vector<Opposite> opposites_;
  std::vector<double> jumps_;  ///< for each link
};

}  // namespace ghostcell
