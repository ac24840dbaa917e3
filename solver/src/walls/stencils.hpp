// What the kernels share: a walk over the packs of a box, and differences along one axis.
#pragma once

#include "solver/kernels/lookahead.hpp"
#include "solver/kernels/pack.hpp"
#include "solver/src/walls/at_wall.hpp"

namespace ghostcell {

/// A pack of cells along a row.
template <int Dim>
struct Place {
  Index<Dim> cell{};
  Offset at = 0;
  PerAxis<Offset, Dim> strides{};
  PerAxis<const PackMetrics*, Dim> along{};

  Pack operator()(const Field& field) const { return load(field.data() + at); }
  void put(Field& field, Pack pack) const { store(field.data() + at, pack); }
  /// The cells `steps` further along an axis.
  Pack operator()(const Field& field, int axis, int steps) const {
    return load(field.data() + at + steps * (axis == row_axis ? 1 : strides[axis]));
  }
  Pack operator()(const AxisTable& table, int axis, int steps = 0) const {
    const double* entry = &table[cell[axis] + steps];
    return axis == row_axis ? load(entry) : broadcast(*entry);
  }
  /// Asks for the cells that the walk will soon reach, `ahead` further on in memory. A kernel reads
  /// more streams at once than the processor's own prefetcher follows.
  void fetch(const Field& field, Offset ahead = 0) const {
    constexpr Offset lead = 96;
    prefetch(field.data() + at + lead + ahead);
  }
  Lanes has(const Mesh<Dim>& mesh, int flag) const { return flagged(&mesh.flags[at], flag); }
};

template <int Dim, class Kernel>
[[gnu::flatten]] void for_packs_of_row(const Mesh<Dim>& mesh, const Index<Dim>& first, int end,
                                       Kernel& kernel) {
  Place<Dim> place{first, mesh.layout.offset(first), mesh.layout.strides};
  unrolled<Dim>([&](int a) {
    place.along[a] = &mesh.metrics[a].packs[first[a] - mesh.layout.owned.begin[a]];
  });
  for (; place.cell[row_axis] < end; place.cell[row_axis] += lanes, place.at += lanes) {
    kernel(static_cast<const Place<Dim>&>(place));
    ++place.along[row_axis];
  }
}

/// Calls kernel(place) for each pack of a box that starts at the owned cells, on all threads.
template <int Dim, class Kernel>
void for_each_pack(const Mesh<Dim>& mesh, const CellBox<Dim>& box, const Kernel& kernel) {
  for_each_row(box, [&](const Index<Dim>& first) {
    for_packs_of_row(mesh, first, box.end[row_axis], kernel);
  });
}

/// The same for a stencil on many fields. It walks along x with a band of each plane's rows at a
/// time, so that the neighbours in x are still in the cache.
template <int Dim, class Kernel>
void for_each_pack_in_bands(const Mesh<Dim>& mesh, const CellBox<Dim>& box, const Kernel& kernel) {
  constexpr Offset cells_per_band = 4800;
  const Offset rows = Dim == 3 ? box.extent(Dim - 1) : 1;  // in a plane
  const Offset bands = std::min(rows, 1 + rows * box.extent(row_axis) / cells_per_band);
  if (bands <= 1) return for_each_pack(mesh, box, kernel);
  const auto walk_row = [&](const Index<Dim>& first) {
    for_packs_of_row(mesh, first, box.end[row_axis], kernel);
  };
  split_among(parts_for(box.count()), row_count(box), [&](int, Offset begin, Offset end) {
    for (Offset band = 0; band < bands; ++band) {
      for (Offset plane = begin / rows * rows; plane < end; plane += rows) {
        for_rows_between(box, std::max(begin, plane + rows * band / bands),
                         std::min(end, plane + rows * (band + 1) / bands), walk_row);
      }
    }
  });
}

/// The central derivative of a transported field.
template <int Dim>
[[gnu::always_inline]] inline Pack slope(const Place<Dim>& place, const Mesh<Dim>& mesh,
                                         const Field& field, int axis) {
  return place(mesh.metrics[axis].slope_below, axis) * (place(field) - place(field, axis, -1)) +
         place(mesh.metrics[axis].slope_above, axis) * (place(field, axis, 1) - place(field));
}

/// The cell-centred gradient of a pressure.
template <int Dim>
[[gnu::always_inline]] inline Pack cell_gradient(const Place<Dim>& place, const Field& pressure,
                                                 int axis) {
  const Pack centre = place(pressure);
  return place.along[axis]->gradient_below * (centre - place(pressure, axis, -1)) -
         place.along[axis]->gradient_above * (centre - place(pressure, axis, 1));
}

/// The rule of WideAxis, on the face under the cells `steps` further on.
template <int Dim>
[[gnu::always_inline]] inline Pack wide_face_value(const Place<Dim>& place, const Field& field,
                                                   int axis, int steps = 0) {
  return 7.0 / 12 * (place(field, axis, steps - 1) + place(field, axis, steps)) -
         1.0 / 12 * (place(field, axis, steps - 2) + place(field, axis, steps + 1));
}

/// What cell_gradient must gain so that it sees no slope across a blind face.
template <int Dim>
double blind_gradient_change(const Mesh<Dim>& mesh, const WallLink<Dim>& link,
                             const Field& pressure) {
  return link.direction() * mesh.metrics[link.axis()].gradient(link.direction())[link.index()] *
         (pressure[link.inner] - pressure[link.beyond]);
}

/// Adds a term to the explicit ones, in the fluid cells of a pack.
template <int Dim>
[[gnu::always_inline]] inline void add_explicit(const Place<Dim>& place, const Mesh<Dim>& mesh,
                                                Transported<Dim>& one, Pack term,
                                                const Stage& stage) {
  term = place.has(mesh, cell_flag::inactive) ? Pack{} : term;
  if (!stage.last) place.put(one.tendency, place(one.tendency) + term);
  place.put(one.rhs, place(one.rhs) + stage.gamma * term);
}

}  // namespace ghostcell
