// How the walls' unknown sources enter the modes, and how their conditions read them. Both touch
// few cells, so only those cells are transformed.
#pragma once

#include "solver/src/box/poisson/box_poisson.hpp"
#include "solver/src/walls/pressure/wall_terms.hpp"

namespace ghostcell {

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
  template <class Body>
  void for_each_plane(const CellMatrix& matrix, const Body& body);
  void solve_for_misfit(std::span<double> misfit);

  const AxisModes& y_;
  const Layers& z_;
  ModeChain& chain_;
  Communicator ranks_;
  CellMatrix sources_;
  CellMatrix conditions_;
  std::vector<double> source_values_;  ///< of their cells
  std::vector<double> condition_values_;
  std::vector<int> fluid_rows_;
  double mean_scale_ = 0;  ///< of the box's mean source in the last condition, if it is that
  Spectrum& core_;
  std::vector<DenseMatrix> workspaces_;  ///< y modes for each z cell
};

}  // namespace ghostcell
