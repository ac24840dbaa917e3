// Walking over a rank's cells in the order in which the solver stores them.
#pragma once

#include <algorithm>
#include <numeric>

#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {

/// The owned cells as lines along the axis whose values lie next to each other.
template <int Dim>
class CellLines {
 public:
  explicit CellLines(const Simulation<Dim>& simulation) : box_(simulation.owned()) {
    const auto strides = simulation.pressure().strides;
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int a, int b) { return strides[a] < strides[b]; });
    if (strides[axis()] != 1) throw std::logic_error("the solver's fields have no contiguous axis");
  }

  int axis() const { return order_[0]; }
  int length() const { return box_.extent(axis()); }
  std::size_t cells() const { return box_.count(); }

  /// Visits the first cell of each line.
  template <class Visit>
  void for_each(const Visit& visit) const {
    CellBox<Dim> counts;
    for (int n = 0; n < Dim; ++n) counts.end[n] = n == 0 ? 1 : box_.extent(order_[n]);
    for_each_cell(counts, [&](const Index<Dim>& count) {
      Index<Dim> first = box_.begin;
      for (int n = 1; n < Dim; ++n) first[order_[n]] += count[n];
      visit(first);
    });
  }

  /// A view of an array that holds the lines one after another.
  template <class Value>
  FieldView<Dim, Value> view(Value* data) const {
    FieldView<Dim, Value> packed{data, {}, box_.begin};
    std::ptrdiff_t stride = 1;
    for (const int a : order_) {
      packed.strides[a] = stride;
      stride *= box_.extent(a);
    }
    return packed;
  }

 private:
  CellBox<Dim> box_;
  Index<Dim> order_{};
};

}  // namespace ghostcell
