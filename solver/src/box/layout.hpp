// Where a rank keeps its cells. Rows run along y, and x is slowest, so that a slab of x is one
// block of memory. The first owned cell of each row starts a cache line, and a whole pack may be
// read or written at any owned cell: what lies past the row's end is halo or padding.
#pragma once

#include <type_traits>

#include "ghostcell/solver/communicator.hpp"
#include "solver/kernels/field.hpp"
#include "solver/src/box/decomposition.hpp"
#include "solver/src/box/parallel.hpp"

namespace ghostcell {

inline constexpr int row_axis = 1;
/// The face velocities at a rank's border read the pressure this many cells away.
constexpr int pressure_halo(int order) { return order / 2 + 1; }
inline constexpr int least_halo = pressure_halo(2);

template <int Dim>
struct Layout {
  Communicator ranks;
  Decomposition<Dim> decomposition;
  CellBox<Dim> owned;
  CellBox<Dim> stored;  ///< with the halo
  PerAxis<Offset, Dim> strides{};
  Offset origin = 0;     ///< of owned.begin
  std::size_t size = 0;  ///< of a Field

  Layout(const Decomposition<Dim>& split, const Communicator& communicator,
         const Index<Dim>& halo = {})
      : ranks(communicator), decomposition(split), owned(split.box(ranks.rank())), stored(owned) {
    for (int a = 0; a < Dim; ++a) {
      stored.begin[a] -= halo[a] > least_halo ? halo[a] : least_halo;
      stored.end[a] += halo[a] > least_halo ? halo[a] : least_halo;
    }
    strides[row_axis] = 1;
    origin = aligned_length(owned.begin[row_axis] - stored.begin[row_axis]);
    Offset stride = aligned_length(stored.extent(row_axis));
    size = origin;
    for (int a = Dim - 1; a >= 0; --a) {
      if (a == row_axis) continue;
      strides[a] = stride;
      origin += stride * (owned.begin[a] - stored.begin[a]);
      stride *= stored.extent(a);
    }
    size += stride + row_alignment;
  }

  /// Of a cell in `stored`, by its index in the whole grid.
  Offset offset(const Index<Dim>& cell) const {
    Offset at = origin;
    for (int a = 0; a < Dim; ++a) at += (cell[a] - owned.begin[a]) * strides[a];
    return at;
  }
  /// The inverse of offset(), for an owned cell.
  Index<Dim> cell(Offset at) const {
    Index<Dim> index = owned.begin;
    at -= origin;
    for (int a = 0; a < Dim; ++a) {
      if (a == row_axis) continue;
      index[a] += static_cast<int>(at / strides[a]);
      at %= strides[a];
    }
    index[row_axis] += static_cast<int>(at);
    return index;
  }
  Field make_field() const { return Field(size); }
  template <class Value>
  FieldView<Dim, Value> view(Value* data) const {
    return {data == nullptr ? nullptr : data + origin, strides, owned.begin};
  }
};

template <int Dim>
Offset row_count(const CellBox<Dim>& box) {
  return box.count() == 0 ? 0 : static_cast<Offset>(box.count() / box.extent(row_axis));
}

/// Calls visit(first cell) for the rows `begin` up to `end` of a box, in the order of memory.
template <int Dim, class Visit>
void for_rows_between(const CellBox<Dim>& box, Offset begin, Offset end, const Visit& visit) {
  const int rows_per_plane = Dim == 3 ? box.extent(Dim - 1) : 1;
  if (begin >= end) return;
  Index<Dim> first = box.begin;
  first[0] += static_cast<int>(begin / rows_per_plane);
  first[Dim - 1] += static_cast<int>(begin % rows_per_plane);
  for (Offset row = begin; row < end; ++row) {
    visit(static_cast<const Index<Dim>&>(first));
    if (Dim == 3 && ++first[Dim - 1] < box.end[Dim - 1]) continue;
    first[Dim - 1] = box.begin[Dim - 1];
    ++first[0];
  }
}

/// Visits the cells of a box in the order of memory, on this thread.
template <int Dim, class Visit>
void for_each_section_cell(const CellBox<Dim>& box, const Visit& visit) {
  for_rows_between(box, 0, row_count(box), [&](Index<Dim> cell) {
    for (; cell[row_axis] < box.end[row_axis]; ++cell[row_axis]) visit(cell);
  });
}

/// Calls visit(first cell) for each row of a box, on all threads.
template <int Dim, class Visit>
void for_each_row(const CellBox<Dim>& box, const Visit& visit) {
  split_among(parts_for(box.count()), row_count(box),
              [&](int, Offset begin, Offset end) { for_rows_between(box, begin, end, visit); });
}

/// Adds up records that hold nothing but doubles, over the ranks.
template <class Records>
void sum_records(const Communicator& ranks, Records& records) {
  using Record = typename Records::value_type;
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(double) == 0);
  ranks.sum({reinterpret_cast<double*>(records.data()),
             records.size() * sizeof(Record) / sizeof(double)});
}

}  // namespace ghostcell
