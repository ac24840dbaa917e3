// The shapes that come with ghostcell. Angles are in degrees, clockwise about z (nose up).
// Every function throws BadInput for numbers that describe no shape.
#pragma once

#include <functional>
#include <limits>
#include <string_view>
#include <vector>

#include "ghostcell/recon/shape.hpp"

namespace ghostcell {

/// A circle in 2D, a sphere in 3D.
template <int Dim>
ShapePtr<Dim> make_ball(const Vec<Dim>& centre, double diameter);

template <int Dim>
ShapePtr<Dim> make_box(const Vec<Dim>& centre, const Vec<Dim>& size, double angle = 0);

/// An ellipse in 2D, an ellipsoid in 3D. `size` holds the full axes.
template <int Dim>
ShapePtr<Dim> make_ellipse(const Vec<Dim>& centre, const Vec<Dim>& size, double angle = 0);

/// A 2D shape drawn out along z without end.
ShapePtr<3> make_extrusion(ShapePtr<2> section);

/// Where a shape goes: it is scaled and turned about its origin, which then moves to `position`.
template <int Dim>
struct Placement {
  double scale = 1;
  double angle = 0;
  Vec<Dim> position;
};

/// A NACA airfoil of four or five digits, such as "2412" or "23012", with the standard's slightly
/// blunt trailing edge. Its origin is the leading edge, and the scale is its chord.
ShapePtr<2> make_naca(std::string_view code, const Placement<2>& placement = {});

/// A closed spline through the points, in either direction. It keeps corners and straight sides,
/// so a square stays a square. The outline must not cross itself.
ShapePtr<2> make_outline(std::vector<Vec<2>> points, const Placement<2>& placement = {});

/// Negative inside a shape. It need not be a distance, nor smooth, and is called from several
/// threads at once.
template <int Dim>
using LevelFunction = std::function<double(const Vec<Dim>&)>;

/// The part of `bounds` in which the function is negative. It may have corners and several pieces.
/// They are found on a lattice of about 512 x 512 or 64 x 64 x 64 points, or one as fine as
/// `finest`, up to 17 million points. What fits between those points is missed.
template <int Dim>
ShapePtr<Dim> make_implicit(LevelFunction<Dim> function, const Bounds<Dim>& bounds,
                            const Placement<Dim>& placement = {},
                            double finest = std::numeric_limits<double>::infinity());

struct TriangleMesh {
  std::vector<Vec<3>> vertices;
  std::vector<std::array<int, 3>> triangles;  ///< anticlockwise as seen from outside
};

/// The solid within a closed surface that does not cross itself. Neighbouring triangles must
/// share their vertices by number.
ShapePtr<3> make_mesh(TriangleMesh mesh, const Placement<3>& placement = {});

}  // namespace ghostcell
