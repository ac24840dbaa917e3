// The walls as a surface: points to evaluate on, and areas to integrate with.
#pragma once

#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// A wall point that the fluid sees: that of a ghost, or of a blind face.
template <int Dim>
struct WallSite {
  Vec<Dim> point;
  Vec<Dim> normal;  ///< of unit length, into the fluid
  Vec<Dim> area;    ///< the integral of the normal over the site's patches
  int body = 0;
  int ghost = -1;  ///< -1 at a blind face
  int face = 0;    ///< one of its faces
  int curve = 0;   ///< in 2D, the connected piece of wall that it lies on
};

/// A wall face with its corners moved to the nearest wall: a segment, or a quadrilateral.
template <int Dim>
struct WallPatch {
  PerAxis<Vec<Dim>, 2 * (Dim - 1)> corners;  ///< in order round the patch
  Vec<Dim> area;                             ///< into the fluid
  int site = 0;
};

template <int Dim>
struct Surface {
  /// Body by body. In 2D they follow each curve with the fluid on the left, so clockwise round
  /// a body, and a closed curve starts at its smallest x.
  std::vector<WallSite<Dim>> sites;
  std::vector<WallPatch<Dim>> patches;  ///< one for each of Walls::faces
};

/// The patches round a body join up, so a constant pressure gives no force.
template <int Dim>
Surface<Dim> build_surface(const Walls<Dim>& walls);

}  // namespace ghostcell
