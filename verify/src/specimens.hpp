// The grids, bodies and fields that the studies share. All lie in the box [-1, 1]^Dim.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/verify/convergence.hpp"
#include "verify/src/claims.hpp"
#include "verify/src/jet.hpp"

namespace ghostcell::verify {

inline constexpr std::array both_conditions{Condition::dirichlet, Condition::neumann};

inline const char* name_of(Condition condition) {
  return condition == Condition::dirichlet ? "dirichlet" : "neumann";
}

/// With a `stretch` between 0 and 1 the cells widen smoothly towards the sides, at a rate that
/// differs by axis: by (1 + stretch) / (1 - stretch) along x.
template <int Dim>
Grid<Dim> box_grid(int cells, double stretch = 0, bool periodic = false);

/// A centre that shares no symmetry with any of the grids.
template <int Dim>
Vec<Dim> off_centre() {
  constexpr Vec<3> offsets{0.0437, -0.0291, 0.0173};
  Vec<Dim> centre;
  for (int a = 0; a < Dim; ++a) centre[a] = offsets[a];
  return centre;
}

template <int Dim>
struct Specimen {
  std::string name;
  Body<Dim> body;
};

/// The outside and the inside of a circle or sphere; in 2D also a star with five arms.
template <int Dim>
std::vector<Specimen<Dim>> curved_specimens();

template <int Dim>
using ExactField = Jet<Dim> (*)(const Vec<Dim>&);

/// No derivative of it vanishes, and it has no symmetry.
template <int Dim>
Jet<Dim> smooth_field(const Vec<Dim>& at);

/// Has every term of the paper's bilinear or trilinear polynomial.
template <int Dim>
Jet<Dim> multilinear_field(const Vec<Dim>& at);

/// What a field gives at the true wall nearest to `point`. Asking the shape again keeps a method
/// that misplaces its wall from being handed the values that would make up for it.
template <int Dim>
double wall_datum(const Walls<Dim>& walls, ExactField<Dim> field, Condition condition,
                  const Vec<Dim>& point) {
  const WallPoint<Dim> wall = walls.nearest_wall(point);
  const Jet<Dim> exact = field(wall.point);
  return condition == Condition::dirichlet ? exact.value : dot(exact.gradient, wall.normal);
}

/// One number per cell of a grid.
template <int Dim>
class CellValues {
 public:
  CellValues(const Grid<Dim>& grid, double value)
      : box_(grid.box()), values_(grid.cells(), value) {}
  FieldView<Dim> view() { return packed_view(values_.data(), box_); }

 private:
  CellBox<Dim> box_;
  std::vector<double> values_;
};

/// A field's values in the fluid cells, and NaN in all others, so that a stray read shows.
template <int Dim>
CellValues<Dim> sampled(const Walls<Dim>& walls, ExactField<Dim> field);

/// The same, with the ghosts filled from the field's wall data.
template <int Dim>
CellValues<Dim> reconstructed(const Walls<Dim>& walls, ExactField<Dim> field, Condition condition);

template <int Dim>
using CellError = std::function<double(const Index<Dim>&)>;

/// An error's norms over the fluid, by volume. A wall cell is one that has a wall face.
template <int Dim>
SplitNorms fluid_norms(const Walls<Dim>& walls, const CellError<Dim>& error,
                       bool less_mean = false);

template <int Dim>
double fluid_mean(const Walls<Dim>& walls, const CellError<Dim>& error);

}  // namespace ghostcell::verify
