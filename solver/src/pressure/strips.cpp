#include "solver/src/pressure/strips.hpp"

#include <algorithm>

#include "solver/src/parallel.hpp"
#include "solver/src/pressure/axis_modes.hpp"

namespace ghostcell {
namespace {

constexpr int strip_packs = widest_strip / lanes;
using StripRow = std::array<Pack, strip_packs>;

void transpose_strip(int rows, Rows<const double> by_row, Rows<double> by_mode) {
  for (int j = 0; j < rows; j += lanes) {
    for (int m = 0; m < widest_strip; m += lanes) {
      std::array<Pack, lanes> tile;
      unrolled<lanes>([&](auto k) { tile[k] = load(by_row[j + k] + m); });
      transpose(tile);
      unrolled<lanes>([&](auto k) { store(by_mode[m + k] + j, tile[k]); });
    }
  }
}

[[gnu::always_inline]] inline double weighted_sum(const StripRow& row, const double* weights) {
  Pack products{};
  unrolled<strip_packs>([&](auto p) { products += row[p] * load(weights + p * lanes); });
  double sum = products[0];
  unrolled<lanes - 1>([&](auto lane) { sum += products[lane + 1]; });
  return sum;
}

}  // namespace

bool strips_suit(const BoxOperator& box) {
  constexpr int least_rows = 64;
  return box[2].cells() == 1 && box[1].cells() >= least_rows && !box[0].periodic &&
         !box[1].periodic && !box.sealed();
}

Strips::Strips(const BoxOperator& box, std::span<const int> chain_x) : x_(box[0]), y_(box[1]) {
  for (std::size_t i = 1; i < chain_x.size(); ++i) {
    const int planes = chain_x[i] - chain_x[i - 1] - 1;
    if (planes > 0) strips_.push_back(make_strip(chain_x[i - 1] + 1, planes));
  }
  for (int part = 0; part < thread_count(); ++part) {
    workspaces_.push_back({{whole_packs(y_.cells()), widest_strip}, {widest_strip, y_.cells()}});
  }
}

Strips::Strip Strips::make_strip(int first, int planes) const {
  const auto widths = x_.widths.begin() + first;
  const auto conductances = x_.conductances.begin() + first;
  AxisModes modes =
      axis_modes({{widths, widths + planes}, {conductances, conductances + planes + 1}},
                 {.fold = false, .padding = widest_strip});
  DenseMatrix inverse_pivots(y_.cells(), widest_strip);
  for (int m = 0; m < widest_strip; ++m) {
    double leak = y_.conductances[0];
    for (int j = 0; j < y_.cells(); ++j) {
      leak += modes.decay[m] * y_.widths[j];
      inverse_pivots[j][m] = 1 / (leak + y_.conductances[j + 1]);
      leak *= y_.conductances[j + 1] * inverse_pivots[j][m];
    }
  }
  return {first,
          planes,
          std::move(modes.shapes),
          std::move(modes.analysis),
          std::move(inverse_pivots),
          {y_.cells(), widest_strip},
          {2, y_.cells()}};
}

template <class Body>
void Strips::for_each_strip(const Body& body) {
  const int parts =
      std::min<int>(parts_for(strips_.size() * widest_strip * y_.cells()), workspaces_.size());
  split_among(parts, strips_.size(), [&](int part, int begin, int end) {
    for (int s = begin; s < end; ++s) body(strips_[s], workspaces_[part]);
  });
}

/// Thomas's algorithm for all modes at once. Calls use(j, solution) from the last row down.
template <class SourceAt, class Use>
void Strips::solve_along_y(const Strip& strip, const SourceAt& source_at, Rows<double> work,
                           const Use& use) const {
  const Rows<const double> inverse_pivots = strip.inverse_pivots.rows();
  StripRow row{};
  for (int j = 0; j < y_.cells(); ++j) {
    const double width = y_.widths[j];
    const double conductance = y_.conductances[j];
    const StripRow source = source_at(j);
    unrolled<strip_packs>([&](auto p) {
      const Pack inverse = load(inverse_pivots[j] + p * lanes);
      row[p] = conductance * inverse * row[p] - width * inverse * source[p];
      store(work[j] + p * lanes, row[p]);
    });
  }
  row = {};
  for (int j = y_.cells() - 1; j >= 0; --j) {
    const double conductance = y_.conductances[j + 1];
    unrolled<strip_packs>([&](auto p) {
      row[p] =
          load(work[j] + p * lanes) + conductance * load(inverse_pivots[j] + p * lanes) * row[p];
    });
    use(j, row);
  }
}

void Strips::find_edges(const BoxView& field, Strip& strip, Workspace& work) const {
  const Rows<const double> planes{&field({strip.first, 0, 0}), field.strides[0]};
  constexpr int rows_in_cache = 48;
  for (int j = 0; j < y_.cells(); j += rows_in_cache) {
    multiply({std::min(rows_in_cache, y_.cells() - j), strip.planes, widest_strip},
             transposed(planes.from(0, j)), strip.analysis.rows(), strip.source.rows().from(j));
  }
  const auto source_at = [&](int j) {
    StripRow source;
    unrolled<strip_packs>([&](auto p) { source[p] = load(strip.source[j] + p * lanes); });
    return source;
  };
  solve_along_y(strip, source_at, work.by_row.rows(), [&](int j, const StripRow& row) {
    strip.edges[0][j] = weighted_sum(row, strip.shapes[0]);
    strip.edges[1][j] = weighted_sum(row, strip.shapes[strip.planes - 1]);
  });
}

void Strips::fill_strip(const BoxView& field, const Strip& strip, Workspace& work) const {
  const int end = strip.first + strip.planes;
  const double* before = &field({strip.first - 1, 0, 0});
  const double* after = &field({end, 0, 0});
  StripRow from_before;
  StripRow from_after;
  unrolled<strip_packs>([&](auto p) {
    from_before[p] = x_.conductances[strip.first] * load(strip.shapes[0] + p * lanes);
    from_after[p] = x_.conductances[end] * load(strip.shapes[strip.planes - 1] + p * lanes);
  });
  const auto source_at = [&](int j) {
    StripRow source;
    unrolled<strip_packs>([&](auto p) {
      source[p] =
          load(strip.source[j] + p * lanes) - before[j] * from_before[p] - after[j] * from_after[p];
    });
    return source;
  };
  const Rows<double> by_row = work.by_row.rows();
  solve_along_y(strip, source_at, by_row, [&](int j, const StripRow& row) {
    unrolled<strip_packs>([&](auto p) { store(by_row[j] + p * lanes, row[p]); });
  });
  transpose_strip(y_.cells(), by_row, work.by_mode.rows());
  multiply({strip.planes, strip.planes, y_.cells()}, plain(strip.shapes.rows()),
           work.by_mode.rows(), {&field({strip.first, 0, 0}), field.strides[0]});
}

void Strips::eliminate(const BoxView& field) {
  for_each_strip([&](Strip& strip, Workspace& work) { find_edges(field, strip, work); });
  for (const Strip& strip : strips_) {  // on one thread, since two strips share a plane
    const int before = strip.first - 1;
    const int after = strip.first + strip.planes;
    add_multiple(y_.cells(), -x_.weight(before, 1), strip.edges[0], &field({before, 0, 0}));
    add_multiple(y_.cells(), -x_.weight(after, -1), strip.edges[1], &field({after, 0, 0}));
  }
}

void Strips::substitute(const BoxView& field) {
  for_each_strip([&](const Strip& strip, Workspace& work) { fill_strip(field, strip, work); });
}

}  // namespace ghostcell
