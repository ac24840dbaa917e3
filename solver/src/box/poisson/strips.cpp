#include "solver/src/box/poisson/strips.hpp"

#include <algorithm>

#include "solver/src/box/parallel.hpp"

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
  return sum_of_lanes(products);
}

Rows<double> planes_from(const BoxView& field, int x) {
  return {plane_at(field, x)[0], field.strides[0]};
}

/// Every `count`th row, from row k.
Rows<double> layer_of(DenseMatrix& planes, int k, int count) {
  return {planes[k], planes.rows().stride * count};
}

}  // namespace

bool strips_suit(const BoxOperator& box) {
  const int least_rows = box[2].cells() == 1 ? 64 : 128;
  return box[1].cells() >= least_rows && !box[1].periodic;
}

Strips::Strips(const BoxOperator& box, const Layers& layers, std::span<const int> chain_x)
    : x_(box[0]), y_(box[1]), z_(layers) {
  for (std::size_t i = 1; i < chain_x.size(); ++i) {
    const int planes = chain_x[i] - chain_x[i - 1] - 1;
    if (planes > 0) strips_.push_back(make_strip(chain_x[i - 1] + 1, planes));
  }
  const int rows = y_.cells();
  const int depth = z_.count() > 1 ? z_.count() : 0;
  while (workspaces_.size() < std::min<std::size_t>(thread_count(), strips_.size())) {
    workspaces_.push_back({{whole_packs(rows), widest_strip},
                           {widest_strip, rows},
                           {widest_strip * depth, rows},
                           {DenseMatrix(depth, rows), DenseMatrix(depth, rows)}});
  }
}

Strips::Strip Strips::make_strip(int first, int planes) const {
  const auto widths = x_.widths.begin() + first;
  const auto conductances = x_.conductances.begin() + first;
  const AxisOperator across{{widths, widths + planes}, {conductances, conductances + planes + 1}};
  const int rows = y_.cells();
  Strip strip{first,
              planes,
              axis_modes(across, {.fold = false, .padding = widest_strip}),
              {},
              {DenseMatrix(z_.count(), rows), DenseMatrix(z_.count(), rows)}};
  for (const double z_decay : z_.decay()) {
    DenseMatrix inverse_pivots(rows, widest_strip);
    for (int m = 0; m < widest_strip; ++m) {
      double leak = y_.conductances[0];
      for (int j = 0; j < rows; ++j) {
        leak += (strip.modes.decay[m] + z_decay) * y_.widths[j];
        inverse_pivots[j][m] = 1 / (leak + y_.conductances[j + 1]);
        leak *= y_.conductances[j + 1] * inverse_pivots[j][m];
      }
    }
    strip.layers.push_back({std::move(inverse_pivots), {rows, widest_strip}});
  }
  return strip;
}

template <class Body>
void Strips::for_each_strip(const Body& body) {
  if (strips_.empty()) return;
  const int parts = std::min<int>(
      parts_for(strips_.size() * widest_strip * y_.cells() * z_.count()), workspaces_.size());
  split_among(parts, strips_.size(), [&](int part, int begin, int end) {
    for (int s = begin; s < end; ++s) body(strips_[s], workspaces_[part]);
  });
}

/// Thomas's algorithm for all modes at once. Calls use(j, solution) from the last row down.
template <class SourceAt, class Use>
void Strips::solve_along_y(const Layer& layer, const SourceAt& source_at, Rows<double> work,
                           const Use& use) const {
  const Rows<const double> inverse_pivots = layer.inverse_pivots.rows();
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

void Strips::find_layer_edges(Strip& strip, int k, Rows<const double> planes,
                              std::array<double*, 2> edges, Workspace& work) const {
  Layer& layer = strip.layers[k];
  constexpr int rows_in_cache = 48;
  for (int j = 0; j < y_.cells(); j += rows_in_cache) {
    multiply({std::min(rows_in_cache, y_.cells() - j), strip.planes, widest_strip},
             transposed(planes.from(0, j)), strip.modes.analysis.rows(),
             layer.source.rows().from(j));
  }
  const auto source_at = [&](int j) {
    StripRow source;
    unrolled<strip_packs>([&](auto p) { source[p] = load(layer.source[j] + p * lanes); });
    return source;
  };
  solve_along_y(layer, source_at, work.by_row.rows(), [&](int j, const StripRow& row) {
    edges[0][j] = weighted_sum(row, strip.modes.shapes[0]);
    edges[1][j] = weighted_sum(row, strip.modes.shapes[strip.planes - 1]);
  });
}

void Strips::fill_layer(const Strip& strip, int k, std::array<const double*, 2> beside,
                        Rows<double> planes, Workspace& work) const {
  const int end = strip.first + strip.planes;
  const Layer& layer = strip.layers[k];
  StripRow from_before;
  StripRow from_after;
  StripRow mean{};
  unrolled<strip_packs>([&](auto p) {
    from_before[p] = x_.conductances[strip.first] * load(strip.modes.shapes[0] + p * lanes);
    from_after[p] = x_.conductances[end] * load(strip.modes.shapes[strip.planes - 1] + p * lanes);
    for (int i = 0; k == 0 && i < strip.planes; ++i)
      mean[p] += mean_ * load(strip.modes.analysis[i] + p * lanes);
  });
  const auto source_at = [&](int j) {
    StripRow source;
    unrolled<strip_packs>([&](auto p) {
      source[p] = load(layer.source[j] + p * lanes) - mean[p] - beside[0][j] * from_before[p] -
                  beside[1][j] * from_after[p];
    });
    return source;
  };
  const Rows<double> by_row = work.by_row.rows();
  solve_along_y(layer, source_at, by_row, [&](int j, const StripRow& row) {
    unrolled<strip_packs>([&](auto p) { store(by_row[j] + p * lanes, row[p]); });
  });
  transpose_strip(y_.cells(), by_row, work.by_mode.rows());
  multiply({strip.planes, strip.planes, y_.cells()}, plain(strip.modes.shapes.rows()),
           work.by_mode.rows(), planes);
}

void Strips::find_edges(const BoxView& field, Strip& strip, Workspace& work) const {
  if (z_.count() == 1) {
    return find_layer_edges(strip, 0, planes_from(field, strip.first),
                            {strip.edges[0][0], strip.edges[1][0]}, work);
  }
  for (int p = 0; p < strip.planes; ++p) {
    z_.analyse(y_.cells(), plane_at(field, strip.first + p),
               work.planes.rows().from(p * z_.count()));
  }
  for (int k = 0; k < z_.count(); ++k) {
    find_layer_edges(strip, k, layer_of(work.planes, k, z_.count()),
                     {work.sides[0][k], work.sides[1][k]}, work);
  }
  for (const int side : {0, 1}) {
    z_.synthesise(y_.cells(), work.sides[side].rows(), strip.edges[side].rows());
  }
}

void Strips::fill_strip(const BoxView& field, const Strip& strip, Workspace& work) const {
  const std::array beside{plane_at(field, strip.first - 1),
                          plane_at(field, strip.first + strip.planes)};
  if (z_.count() == 1) {
    return fill_layer(strip, 0, {beside[0][0], beside[1][0]}, planes_from(field, strip.first),
                      work);
  }
  for (const int side : {0, 1}) {
    for (int k = 0; k < z_.count(); ++k) std::copy_n(beside[side][k], y_.cells(), work.planes[k]);
    z_.analyse(y_.cells(), work.planes.rows(), work.sides[side].rows());
  }
  for (int k = 0; k < z_.count(); ++k) {
    fill_layer(strip, k, {work.sides[0][k], work.sides[1][k]}, layer_of(work.planes, k, z_.count()),
               work);
  }
  for (int p = 0; p < strip.planes; ++p) {
    z_.synthesise(y_.cells(), work.planes.rows().from(p * z_.count()),
                  plane_at(field, strip.first + p));
  }
}

void Strips::eliminate(const BoxView& field) {
  for_each_strip([&](Strip& strip, Workspace& work) { find_edges(field, strip, work); });
  for (const Strip& strip : strips_) {  // on one thread, since two strips share a plane
    const int before = strip.first - 1;
    const int after = strip.first + strip.planes;
    for (int k = 0; k < z_.count(); ++k) {
      add_multiple(y_.cells(), -x_.weight(before, 1), strip.edges[0][k],
                   plane_at(field, before)[k]);
      add_multiple(y_.cells(), -x_.weight(after, -1), strip.edges[1][k], plane_at(field, after)[k]);
    }
  }
}

void Strips::substitute(const BoxView& field, double mean) {
  mean_ = mean;
  for_each_strip([&](const Strip& strip, Workspace& work) { fill_strip(field, strip, work); });
}

}  // namespace ghostcell
