// The faces at which the wide stencil does not fit: at walls, next to them, and at one-sided sides.
//
// The kernels pass nothing through them. Each has weights of its own instead, on the cells that its
// grid line offers: cubic where there are four, and of a lower degree in a gap or at a thin part.
#pragma once

#include "solver/src/box/domain.hpp"

namespace ghostcell {

template <int Dim>
struct Mesh;

/// What is known of the face under a cell, in one byte.
namespace face_flag {
constexpr int odd(int axis) { return 1 << (2 * axis); }
/// It has two fluid cells on either side, but not three.
constexpr int narrow(int axis) { return 1 << (2 * axis + 1); }
}  // namespace face_flag

struct OddFace {
  /// How a field is carried through it.
  enum class Advection : std::uint8_t {
    wide,     ///< as by the kernels, with a ghost among the four cells
    product,  ///< by the rule for velocity times field
    linear,   ///< by the face velocity, between the two nearest values
  };

  Offset at = 0;
  int axis = 0;
  int link = -1;  ///< if it is a wall face
  Advection advection = Advection::linear;
  bool at_boundary = false;  ///< a wall face, or on a side
  /// The inverse widths of the cells under and over it; zero for one that it does not serve.
  std::array<double, 2> shares{};
  /// Along the axis. Each value is the mean of two cells, which differ only for a side's value.
  std::array<std::array<Offset, 2>, 4> nodes{};
  std::array<double, 4> value{};
  std::array<double, 4> slope{};
  std::array<double, 4> linear{};
  /// The nearest fluid cells alone give the pressure, which has no condition at a wall.
  std::array<Offset, 4> cells{};
  std::array<double, 4> from_cells{};
  std::array<double, 4> rhie_chow{};  ///< the source's weights on their pressures
  bool lopsided = false;              ///< three of four such cells lie on one side
  double force_arm = 0;  ///< from a cell with no neighbour on its line, whose force gives the slope

  std::array<double, 4> values(const Field& field) const {
    std::array<double, 4> found{};
    for (int k = 0; k < 4; ++k) found[k] = (field[nodes[k][0]] + field[nodes[k][1]]) / 2;
    return found;
  }
  static double sum(const std::array<double, 4>& weights, const std::array<double, 4>& values) {
    return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2] +
           weights[3] * values[3];
  }
  double slope_of(const Field& field) const { return sum(slope, values(field)); }
  double of_cells(const std::array<double, 4>& weights, const Field& field) const {
    return sum(weights, {field[cells[0]], field[cells[1]], field[cells[2]], field[cells[3]]});
  }
  double pressure(const Field& p) const { return of_cells(from_cells, p); }
};

/// All empty with order 2.
template <int Dim>
struct OddFaces {
  CellFlags flags;
  std::vector<OddFace> faces;
  std::vector<int> of_links;                    ///< -1 for a link that is not owned
  PerAxis<std::vector<int>, 2 * Dim> of_sides;  ///< for each cell of a one-sided side, or -1
};

template <int Dim>
OddFaces<Dim> find_odd_faces(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

}  // namespace ghostcell
