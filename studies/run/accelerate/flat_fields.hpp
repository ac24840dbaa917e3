// A simulation's fields as plain ranges of memory, for work that treats every value alike.
#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ghostcell/solver/simulation.hpp"
#include "studies/run/flow_state.hpp"

namespace ghostcell {

using FlatField = std::vector<double>;

/// All of a simulation's arrays are laid out alike. A flat field runs from the first to the last of
/// this rank's cells and the layer round them, padding included.
template <int Dim>
class FlatFields {
 public:
  explicit FlatFields(Simulation<Dim>& simulation)
      : simulation_(simulation), strides_(simulation.pressure().strides) {
    const CellBox<Dim> owned = simulation.owned();
    for (int a = 0; a < Dim; ++a) first_[a] = owned.begin[a] - 1;
    fluid_.resize(offset(owned.end) + 1);
    for_each_cell(owned, [&](const Index<Dim>& cell) {
      fluid_[offset(cell)] = simulation.walls().tags(cell) == Tag::fluid ? 1 : 0;
    });
  }

  Simulation<Dim>& simulation() const { return simulation_; }
  std::size_t size() const { return fluid_.size(); }
  std::ptrdiff_t stride(int axis) const { return strides_[axis]; }
  std::ptrdiff_t offset(const Index<Dim>& cell) const {
    std::ptrdiff_t sum = 0;
    for (int a = 0; a < Dim; ++a) sum += (cell[a] - first_[a]) * strides_[a];
    return sum;
  }
  /// 1 in this rank's fluid cells, and else 0.
  const std::uint8_t* fluid() const { return fluid_.data(); }
  FieldView<Dim> view(double* flat) const { return {flat, strides_, first_}; }

  /// Those of flow_arrays(), until the next step: u, v, (w), p, (scalar), and Dim of faces.
  std::vector<double*> state() const {
    std::vector<double*> arrays;
    for (const StateArray<Dim>& array : flow_arrays(simulation_))
      arrays.push_back(&array.view(first_));
    return arrays;
  }
  int cell_arrays() const { return simulation_.problem().scalar ? Dim + 2 : Dim + 1; }
  /// The places in state() of the velocity and the scalar.
  std::vector<int> transported() const {
    std::vector<int> places;
    for (int k = 0; k < cell_arrays(); ++k) {
      if (k != Dim) places.push_back(k);
    }
    return places;
  }

  void save(std::vector<FlatField>& copies) const {
    const std::vector<double*> arrays = state();
    copies.resize(arrays.size());
    for (std::size_t k = 0; k < arrays.size(); ++k) copies[k].assign(arrays[k], arrays[k] + size());
  }
  void restore(const std::vector<FlatField>& copies) const {
    const std::vector<double*> arrays = state();
    for (std::size_t k = 0; k < arrays.size(); ++k) std::ranges::copy(copies[k], arrays[k]);
  }

  /// Calls work(from, to) on parts of the range, side by side.
  template <class Work>
  void in_parts(const Work& work) const {
    constexpr std::size_t grain = 16384;
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, size(), grain),
                      [&](const auto& part) { work(part.begin(), part.end()); });
  }

 private:
  Simulation<Dim>& simulation_;
  PerAxis<std::ptrdiff_t, Dim> strides_;
  Index<Dim> first_{};
  std::vector<std::uint8_t> fluid_;
};

}  // namespace ghostcell
