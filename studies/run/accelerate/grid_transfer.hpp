// Carries fields between two simulations of one flow, on different grids and over the same ranks.
#pragma once

#include "studies/run/accelerate/flat_fields.hpp"

namespace ghostcell {

/// A target's value is the sum over i of weights[i] times the source's value at first + i.
struct Taps {
  int first = 0;
  std::vector<double> weights;
};

/// One array from one grid to another, as a product of maps along the axes.
template <int Dim>
class ArrayMap {
 public:
  /// `taps` has an entry for each index of `target`. Collective.
  ArrayMap(PerAxis<std::vector<Taps>, Dim> taps, const CellBox<Dim>& target,
           const CellBox<Dim>& source_owned, const Communicator& ranks);

  /// Writes the target box of `to`. Collective.
  void apply(const FieldView<Dim>& from, const FieldView<Dim>& to) const;

 private:
  FieldView<Dim> gather(const FieldView<Dim>& from, std::vector<double>& gathered) const;

  PerAxis<std::vector<Taps>, Dim> taps_;
  CellBox<Dim> target_;
  CellBox<Dim> needed_;
  Communicator ranks_;
  std::vector<CellBox<Dim>> sent_, received_;  ///< by rank
};

/// Every function is collective.
template <int Dim>
class GridTransfer {
 public:
  GridTransfer(const FlatFields<Dim>& fine, const FlatFields<Dim>& coarse);

  /// Each coarse cell gets the mean over its volume of a fine flat field.
  void average(double* fine, double* coarse) const;
  /// Starts the coarse simulation from the means over the fine one's fluid.
  void start_coarse();
  /// Starts the fine simulation from the coarse one, interpolated linearly.
  void start_fine() const;
  /// Adds coarse changes of all arrays of the state to the fine fluid, interpolated linearly.
  void add_to_fine(std::vector<FlatField>& changes);

 private:
  const FlatFields<Dim>& fine_;
  const FlatFields<Dim>& coarse_;
  ArrayMap<Dim> down_;
  std::vector<ArrayMap<Dim>> up_;  ///< for the faces along each axis, and last for the cells
  FlatField fluid_share_;          ///< of each coarse cell
  FlatField scratch_;              ///< a fine field
};

}  // namespace ghostcell
