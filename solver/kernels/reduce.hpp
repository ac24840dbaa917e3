// The largest value of an expression over a rank's fluid cells.
#pragma once

#include <atomic>
#include <limits>

#include "solver/kernels/stencils.hpp"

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
      for_packs_of_row(mesh.layout, first, box.end[row_axis], kernel);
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

}  // namespace ghostcell
