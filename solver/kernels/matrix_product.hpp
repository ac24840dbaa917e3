// Dense matrix products. Each element is summed in one fixed order, so the result does not depend
// on how a caller splits the rows or columns among threads. That is why they are not OpenBLAS's,
// which promises no order. On the small matrices of the transforms they are also faster: on a Zen
// 3, OpenBLAS 0.3.21 took 1.4 times as long at 16 x 16 x 384 and 94 x 47 x 48, and 0.94 at 64 x 192
// x 192.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/kernels/lookahead.hpp"
#include "solver/kernels/pack.hpp"

namespace ghostcell {

constexpr int whole_packs(int count) { return (count + lanes - 1) / lanes * lanes; }

/// A matrix in someone else's memory, with contiguous rows.
template <class Value>
struct Rows {
  Value* data = nullptr;
  std::ptrdiff_t stride = 0;

  Value* operator[](std::ptrdiff_t row) const { return data + row * stride; }
  Rows from(std::ptrdiff_t row, std::ptrdiff_t column = 0) const {
    return {(*this)[row] + column, stride};
  }
  operator Rows<const Value>() const { return {data, stride}; }
};

/// A matrix of zeros whose rows are padded to whole packs.
class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(int rows, int columns)
      : stride_(whole_packs(columns)), values_(static_cast<std::size_t>(rows) * stride_) {}

  double* operator[](std::ptrdiff_t row) { return values_.data() + row * stride_; }
  const double* operator[](std::ptrdiff_t row) const { return values_.data() + row * stride_; }
  Rows<double> rows() { return {values_.data(), stride_}; }
  Rows<const double> rows() const { return {values_.data(), stride_}; }

 private:
  std::ptrdiff_t stride_ = 0;
  Field values_;
};

/// The left factor is read one number at a time, so it may as well be stored by columns.
struct LeftFactor {
  const double* data = nullptr;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;
};

inline LeftFactor plain(Rows<const double> matrix) { return {matrix.data, matrix.stride, 1}; }
inline LeftFactor transposed(Rows<const double> matrix) { return {matrix.data, 1, matrix.stride}; }

/// (rows x depth) times (depth x columns). Whole packs of columns are read and written.
struct ProductSize {
  int rows = 0;
  int depth = 0;
  int columns = 0;
};

void multiply(ProductSize size, LeftFactor left, Rows<const double> right, Rows<double> out);
void multiply_add(ProductSize size, LeftFactor left, Rows<const double> right, Rows<double> out);

/// A right factor that is used many times. It is stored as narrow panels of columns, each without
/// its leading and trailing rows of zeros.
class PackedFactor {
 public:
  PackedFactor() = default;
  PackedFactor(int depth, int columns, Rows<const double> matrix);

  /// out = left * this
  void multiply(int rows, Rows<const double> left, Rows<double> out,
                Lookahead* soon = nullptr) const;

 private:
  struct Panel {
    int first_column = 0;
    int columns = 0;
    int first_row = 0;
    int depth = 0;
    int stored_at = 0;
  };
  std::vector<Panel> panels_;
  DenseMatrix values_;
};

/// Likewise a left factor, as low bands of rows without their leading and trailing columns of
/// zeros.
class PackedLeftFactor {
 public:
  PackedLeftFactor() = default;
  PackedLeftFactor(int rows, int depth, LeftFactor matrix);

  /// out = this * right
  void multiply(int columns, Rows<const double> right, Rows<double> out,
                Lookahead* soon = nullptr) const;

 private:
  struct Band {
    int first_row = 0;
    int rows = 0;
    int first_column = 0;
    int depth = 0;
    std::size_t stored_at = 0;
  };
  std::vector<Band> bands_;
  std::vector<double> values_;
};

/// These three read and write whole packs.
inline double dot_product(int count, const double* left, const double* right) {
  std::array<Pack, 4> sums{};
  int i = 0;
  for (; i + 3 * lanes < count; i += 4 * lanes) {
    unrolled<4>(
        [&](auto k) { sums[k] += load(left + i + k * lanes) * load(right + i + k * lanes); });
  }
  for (; i < count; i += lanes) sums[0] += load(left + i) * load(right + i);
  return sum_of_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

inline void add_multiple(int count, double factor, const double* from, double* to) {
  for (int i = 0; i < count; i += lanes) store(to + i, load(to + i) + factor * load(from + i));
}

/// Scales a vector to unit length unless it is zero, and returns the length that it had.
inline double normalise(int count, double* vector) {
  const double length = std::sqrt(dot_product(count, vector, vector));
  for (int i = 0; i < count && length > 0; i += lanes) store(vector + i, load(vector + i) / length);
  return length;
}

}  // namespace ghostcell
