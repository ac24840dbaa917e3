// How the walls' unknown sources enter the modes, and how their conditions read them. Both touch
// few cells, so only those cells are transformed.
#pragma once

#include "solver/src/box/poisson/box_poisson.hpp"
#include "solver/src/walls/pressure/equations.hpp"

namespace ghostcell {

/// For each x, whether a source or a condition of the walls lies there.
std::vector<bool> planes_with_walls(const PressureEquations& equations);

/// The unknowns are the strengths of the wall rows, then the wall flux of each sealed region.
/// A pocket's condition fixes its level. Vectors of them are whole on every rank.
class WallCoupling {
 public:
  WallCoupling(const PressureEquations& equations, BoxPoisson& box);

  /// By how much the conditions fail for a source in the core. Collective.
  void misfit_of_source(const Spectrum& source, std::span<double> misfit);
  /// The capacitance matrix times `strengths`. Collective.
  void misfit_of_strengths(std::span<const double> strengths, std::span<double> misfit);
  void add_sources(std::span<const double> strengths, Spectrum& source);

 private:
  /// The owned cells of a sparse matrix between cells and unknowns, plane by plane.
  struct CellMatrix {
    struct Entry {
      int cell = 0;
      int unknown = 0;
      double weight = 0;
    };
    struct Plane {
      int place = 0;  ///< in the chain
      int first_cell = 0;
      int end_cell = 0;
    };
    std::vector<Index<3>> cells;  ///< by x, then z, then y
    std::vector<double> values;   ///< of the cells
    std::vector<Entry> entries;
    std::vector<Plane> planes;
  };
  struct Link {
    Index<3> cell{};
    int unknown = 0;
    double weight = 0;
  };

  CellMatrix gather(std::vector<Link> links) const;
  template <class Body>
  void for_each_plane(const CellMatrix& matrix, const Body& body);
  void solve_for_misfit(std::span<double> misfit);

  const PlaneTransform& transform_;
  ModeChain& chain_;
  Communicator ranks_;
  CellMatrix sources_;
  CellMatrix conditions_;
  std::vector<int> fluid_rows_;
  double mean_scale_ = 0;  ///< of the box's mean source in the last condition, if it is that
  Spectrum& core_;
  std::vector<DenseMatrix> workspaces_;  ///< y modes for each z cell
};

}  // namespace ghostcell
