// The shapes that come with ghostcell. Angles are in degrees, clockwise about z (nose up).
#pragma once

#include "ghostcell/recon/shape.hpp"

namespace ghostcell {

/// A circle in 2D, a sphere in 3D.
template <int Dim>
ShapePtr<Dim> make_ball(const Vec<Dim>& centre, double diameter);

template <int Dim>
ShapePtr<Dim> make_box(const Vec<Dim>& centre, const Vec<Dim>& size, double angle = 0);

/// A 2D shape drawn out along z without end.
ShapePtr<3> make_extrusion(ShapePtr<2> section);

}  // namespace ghostcell
