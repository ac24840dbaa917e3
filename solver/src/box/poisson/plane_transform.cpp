#include "solver/src/box/poisson/plane_transform.hpp"

#include <algorithm>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {
namespace {

/// Enough rows to repay the loading of a panel, and few enough to stay in the cache.
constexpr int batch_rows = 48;

template <int... I>
Pack in_reverse(Pack pack, std::integer_sequence<int, I...>) {
  return __builtin_shufflevector(pack, pack, (lanes - 1 - I)...);
}

Pack in_reverse(Pack pack) { return in_reverse(pack, std::make_integer_sequence<int, lanes>{}); }

void fold_row(const AxisModes& modes, const double* row, double* even) {
  double* odd = even + modes.first_odd;
  const double* end = row + modes.cells;
  const int pairs = modes.odd;
  int j = 0;
  for (; j + lanes <= pairs; j += lanes) {
    const Pack near = load(row + j);
    const Pack far = in_reverse(load(end - lanes - j));
    store(even + j, near + far);
    store(odd + j, near - far);
  }
  for (; j < pairs; ++j) {
    even[j] = row[j] + end[-1 - j];
    odd[j] = row[j] - end[-1 - j];
  }
  std::copy(row + pairs, row + modes.even, even + pairs);
}

void unfold_row(const AxisModes& modes, const double* even, double* row) {
  const double* odd = even + modes.first_odd;
  double* end = row + modes.cells;
  const int pairs = modes.odd;
  int j = 0;
  for (; j + lanes <= pairs; j += lanes) {
    const Pack even_part = load(even + j);
    const Pack odd_part = load(odd + j);
    store(row + j, even_part + odd_part);
    store(end - lanes - j, in_reverse(even_part - odd_part));
  }
  for (; j < pairs; ++j) {
    row[j] = even[j] + odd[j];
    end[-1 - j] = even[j] - odd[j];
  }
  std::copy(even + pairs, even + modes.even, row + pairs);
}

}  // namespace

PlaneTransform::PlaneTransform(const AxisOperator& y, const Layers& layers)
    : y_(axis_modes(y, {.padding = lanes})), z_(layers) {
  const auto half = [&](int count, int first_mode) {
    DenseMatrix by_mode(count, count);
    for (int m = 0; m < count; ++m) {
      for (int j = 0; j < count; ++j) by_mode[m][j] = y_.shapes[j][first_mode + m];
    }
    return Half{{count, count, y_.analysis.rows().from(0, first_mode)},
                {count, count, by_mode.rows()}};
  };
  even_ = half(y_.even, 0);
  odd_ = half(y_.odd, y_.first_odd);
  for (int part = 0; part < thread_count(); ++part) {
    workspaces_.push_back({{batch_rows, y_.slots}, {z_.count(), y_.slots}});
  }
}

std::vector<double> PlaneTransform::decay() const {
  std::vector<double> sums;
  for (const double along_z : z_.decay()) {
    for (const double along_y : y_.decay) sums.push_back(along_z + along_y);
  }
  return sums;
}

Lookahead PlaneTransform::all_of(const double* amplitudes) const {
  return {amplitudes, Offset{y_.slots} * z_.count()};
}

Lookahead PlaneTransform::all_of(const BoxView& field, int x) const {
  return {plane_at(field, x).data, field.strides[2] * z_.count()};
}

template <class Body>
void PlaneTransform::split_planes(std::size_t planes, const Body& body) {
  const int parts = std::min<int>(parts_for(planes * y_.cells * z_.count()), workspaces_.size());
  split_among(parts, planes,
              [&](int part, int begin, int end) { body(workspaces_[part], begin, end); });
}

template <class RowAt>
void PlaneTransform::analyse_rows(int count, const RowAt& row_at, Workspace& work, Rows<double> out,
                                  Lookahead soon) const {
  for (int first = 0; first < count; first += batch_rows) {
    const int rows = std::min(batch_rows, count - first);
    for (int r = 0; r < rows; ++r) fold_row(y_, row_at(first + r), work.folded[r]);
    even_.analysis.multiply(rows, work.folded.rows(), out.from(first), &soon);
    odd_.analysis.multiply(rows, work.folded.rows().from(0, y_.first_odd),
                           out.from(first, y_.first_odd), &soon);
  }
}

template <class RowAt>
void PlaneTransform::synthesise_rows(int count, Rows<const double> in, Workspace& work,
                                     const RowAt& row_at, Lookahead soon) const {
  for (int first = 0; first < count; first += batch_rows) {
    const int rows = std::min(batch_rows, count - first);
    even_.synthesis.multiply(rows, in.from(first), work.folded.rows(), &soon);
    odd_.synthesis.multiply(rows, in.from(first, y_.first_odd),
                            work.folded.rows().from(0, y_.first_odd), &soon);
    for (int r = 0; r < rows; ++r) unfold_row(y_, work.folded[r], row_at(first + r));
  }
}

void PlaneTransform::analyse(const BoxView& field, std::span<const int> planes,
                             Rows<double> amplitudes) {
  split_planes(planes.size(), [&](Workspace& work, int begin, int end) {
    if (z_.count() == 1) {
      const auto row_at = [&](int r) { return plane_at(field, planes[begin + r])[0]; };
      return analyse_rows(end - begin, row_at, work, amplitudes.from(begin));
    }
    for (int i = begin; i < end; ++i) {
      const auto row_at = [&](int k) { return plane_at(field, planes[i])[k]; };
      analyse_rows(z_.count(), row_at, work, work.plane.rows(), all_of(amplitudes[i]));
      z_.analyse(y_.slots, work.plane.rows(), {amplitudes[i], y_.slots},
                 all_of(field, planes[std::min(i + 1, end - 1)]));
    }
  });
}

void PlaneTransform::synthesise(Rows<const double> amplitudes, std::span<const int> planes,
                                const BoxView& field) {
  split_planes(planes.size(), [&](Workspace& work, int begin, int end) {
    if (z_.count() == 1) {
      const auto row_at = [&](int r) { return plane_at(field, planes[begin + r])[0]; };
      return synthesise_rows(end - begin, amplitudes.from(begin), work, row_at);
    }
    for (int i = begin; i < end; ++i) {
      z_.synthesise(y_.slots, {amplitudes[i], y_.slots}, work.plane.rows(),
                    all_of(field, planes[i]));
      const auto row_at = [&](int k) { return plane_at(field, planes[i])[k]; };
      synthesise_rows(z_.count(), work.plane.rows(), work, row_at,
                      all_of(amplitudes[std::min(i + 1, end - 1)]));
    }
  });
}

}  // namespace ghostcell
