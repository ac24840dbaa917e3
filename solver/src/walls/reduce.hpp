// The largest value and the integral of an expression over a rank's fluid cells.
#pragma once

#include <atomic>
#include <limits>

#include "solver/src/walls/stencils.hpp"

namespace ghostcell {

/// `measure(place)` is not negative. A value that is not a number counts as infinite.
template <int Dim, class Measure>
double largest_in_fluid(const Mesh<Dim>& mesh, const Measure& measure) {
  const CellBox<Dim>& box = mesh.layout.owned;
  std::atomic<double> largest = 0;
  split_among(parts_for(box.count()), row_count(box), [&](int, Offset begin, Offset end) {
    Pack most{};
    Pack sum{};  // keeps a NaN, which a comparison would drop
    const auto kernel = [&](const Place<Dim>& place) {
      const Pack value = place.has(mesh, cell_flag::inactive) ? Pack{} : measure(place);
      most = larger(most, value);
      sum += value;
    };
    for_rows_between(box, begin, end, [&](const Index<Dim>& first) {
      for_packs_of_row(mesh, first, box.end[row_axis], kernel);
    });
    double found = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      found = std::isnan(sum[lane]) ? std::numeric_limits<double>::infinity()
                                    : std::max(found, most[lane]);
    }
    for (double known = largest; found > known;) largest.compare_exchange_weak(known, found);
  });
  return largest;
}

/// Of the `Count` packs that `measure(place)` gives. It runs on one thread, so that their number
/// changes no bit.
template <int Count, int Dim, class Measure>
std::array<double, Count> integral_over_cells(const Mesh<Dim>& mesh, const Measure& measure) {
  const CellBox<Dim>& box = mesh.layout.owned;
  std::array<double, Count> integrals{};
  for_rows_between(box, 0, row_count(box), [&](const Index<Dim>& first) {
    std::array<Pack, Count> sums{};
    const auto kernel = [&](const Place<Dim>& place) {
      const Lanes inactive = place.has(mesh, cell_flag::inactive);
      const Pack width = place(mesh.metrics[row_axis].width, row_axis);
      const std::array<Pack, Count> values = measure(place);
      unrolled<Count>([&](int k) { sums[k] += inactive ? Pack{} : width * values[k]; });
    };
    for_packs_of_row(mesh, first, box.end[row_axis], kernel);
    const double section = mesh.control.face_area(first, row_axis);
    for (int k = 0; k < Count; ++k) {
      for (int lane = 0; lane < lanes; ++lane) integrals[k] += section * sums[k][lane];
    }
  });
  return integrals;
}

}  // namespace ghostcell
