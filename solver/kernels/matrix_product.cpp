#include "solver/kernels/matrix_product.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

// Twelve sums, two packs of the right factor and one of the left fit in sixteen registers.
constexpr int tile_rows = 6;
constexpr int panel_columns = 2 * lanes;

template <int Height, int Packs, bool Add>
[[gnu::always_inline]] inline void multiply_tile(int depth, LeftFactor left,
                                                 Rows<const double> right, Rows<double> out) {
  std::array<Pack, static_cast<std::size_t>(Height) * Packs> sums;
#pragma GCC unroll 12
  for (int i = 0; i < Height * Packs; ++i) {
    sums[i] = Add ? load(out[i / Packs] + i % Packs * lanes) : Pack{};
  }
#pragma GCC unroll 2
  for (int k = 0; k < depth; ++k) {
#pragma GCC unroll 12
    for (int i = 0; i < Height * Packs; ++i) {
      sums[i] += left.data[i / Packs * left.row_stride] * load(right.data + i % Packs * lanes);
    }
    left.data += left.column_stride;
    right.data += right.stride;
  }
#pragma GCC unroll 12
  for (int i = 0; i < Height * Packs; ++i) store(out[i / Packs] + i % Packs * lanes, sums[i]);
}

/// Covers the rows with tiles of this height, and what is left with lower ones.
template <int Height, int Packs, bool Add>
void multiply_panel(int rows, int depth, LeftFactor left, Rows<const double> right,
                    Rows<double> out, Lookahead* soon) {
  // Two tiles of four keep the multipliers busy, where one of six and one of two would not.
  for (; rows >= Height && (Height != tile_rows || rows != 8); rows -= Height) {
    if (soon != nullptr) soon->fetch(Height * Packs * lanes / row_alignment + 1);
    multiply_tile<Height, Packs, Add>(depth, left, right, out);
    left.data += Height * left.row_stride;
    out = out.from(Height);
  }
  if constexpr (Height == tile_rows) {
    if (rows == 5) return multiply_tile<5, Packs, Add>(depth, left, right, out);
  }
  constexpr int lower = Height == tile_rows ? 4 : Height / 2;
  if constexpr (lower > 0) {
    if (rows > 0) multiply_panel<lower, Packs, Add>(rows, depth, left, right, out, soon);
  }
}

template <bool Add>
auto panel_product(int columns_left) {
  return columns_left > lanes ? multiply_panel<tile_rows, 2, Add>
                              : multiply_panel<tile_rows, 1, Add>;
}

template <bool Add>
void multiply_by_panels(ProductSize size, LeftFactor left, Rows<const double> right,
                        Rows<double> out, Lookahead* soon = nullptr) {
  for (int column = 0; column < size.columns; column += panel_columns) {
    panel_product<Add>(size.columns - column)(size.rows, size.depth, left, right.from(0, column),
                                              out.from(0, column), soon);
  }
}

}  // namespace

void multiply(ProductSize size, LeftFactor left, Rows<const double> right, Rows<double> out) {
  multiply_by_panels<false>(size, left, right, out);
}

void multiply_add(ProductSize size, LeftFactor left, Rows<const double> right, Rows<double> out) {
  multiply_by_panels<true>(size, left, right, out);
}

PackedFactor::PackedFactor(int depth, int columns, Rows<const double> matrix) {
  int stored = 0;
  for (int column = 0; column < columns; column += panel_columns) {
    const int width = std::min(panel_columns, columns - column);
    const auto vanishes = [&](int row) {
      return std::count(matrix[row] + column, matrix[row] + column + width, 0.0) == width;
    };
    int first = 0;
    int end = depth;
    while (first < end && vanishes(first)) ++first;
    while (first < end && vanishes(end - 1)) --end;
    panels_.push_back({column, width, first, end - first, stored});
    stored += end - first;
  }
  values_ = DenseMatrix(stored, panel_columns);
  for (const Panel& panel : panels_) {
    for (int k = 0; k < panel.depth; ++k) {
      std::copy_n(matrix[panel.first_row + k] + panel.first_column, panel.columns,
                  values_[panel.stored_at + k]);
    }
  }
}

void PackedFactor::multiply(int rows, Rows<const double> left, Rows<double> out,
                            Lookahead* soon) const {
  for (const Panel& panel : panels_) {
    multiply_by_panels<false>(
        {rows, panel.depth, panel.columns}, plain(left.from(0, panel.first_row)),
        values_.rows().from(panel.stored_at), out.from(0, panel.first_column), soon);
  }
}

PackedLeftFactor::PackedLeftFactor(int rows, int depth, LeftFactor matrix) {
  for (int row = 0; row < rows; row += bands_.back().rows) {
    const int height = rows - row == 8 ? 4 : std::min(tile_rows, rows - row);
    const auto at = [&](int i, int k) {
      return matrix.data[(row + i) * matrix.row_stride + k * matrix.column_stride];
    };
    int first = depth;
    int end = 0;
    for (int k = 0; k < depth * height; ++k) {
      if (at(k % height, k / height) == 0) continue;
      first = std::min(first, k / height);
      end = k / height + 1;
    }
    first = std::min(first, end);
    bands_.push_back({row, height, first, end - first, values_.size()});
    for (int k = first * height; k < end * height; ++k)
      values_.push_back(at(k % height, k / height));
  }
}

void PackedLeftFactor::multiply(int columns, Rows<const double> right, Rows<double> out,
                                Lookahead* soon) const {
  for (int column = 0; column < columns; column += panel_columns) {
    for (const Band& band : bands_) {
      panel_product<false>(columns - column)(
          band.rows, band.depth, {values_.data() + band.stored_at, 1, band.rows},
          right.from(band.first_column, column), out.from(band.first_row, column), soon);
    }
  }
}

}  // namespace ghostcell
