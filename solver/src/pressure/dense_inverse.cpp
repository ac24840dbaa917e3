#include "solver/src/pressure/dense_inverse.hpp"

#include <algorithm>
#include <cmath>

#include "solver/src/parallel.hpp"

namespace ghostcell {
namespace {

/// Eliminates a block of columns at a time in a narrow copy. What that leaves in the copy is the
/// row operation itself, which one matrix product then applies to the other columns.
class GaussJordan {
 public:
  GaussJordan(int size, Rows<double> matrix)
      : size_(size), matrix_(matrix), panel_(size, block), pivot_rows_(block, size) {}

  bool run() {
    for (int first = 0; first < size_; first += block) {
      const int count = std::min(block, size_ - first);
      for (int i = 0; i < size_; ++i)
        std::copy_n(matrix_[i] + first, whole_packs(count), panel_[i]);
      for (int k = 0; k < count; ++k) {
        if (!eliminate_column(first + k, k, count)) return false;
      }
      apply_panel(first, count);
    }
    for (int i = 0; i < size_; ++i) {
      for (int k = size_ - 1; k >= 0; --k) std::swap(matrix_[i][k], matrix_[i][swaps_[k]]);
    }
    return true;
  }

 private:
  static constexpr int block = 48;

  bool eliminate_column(int row, int column, int count) {
    int best = row;
    for (int i = row; i < size_; ++i) {
      if (std::abs(panel_[i][column]) > std::abs(panel_[best][column])) best = i;
    }
    const double pivot = panel_[best][column];
    if (!std::isnormal(pivot)) return false;
    swaps_.push_back(best);
    if (best != row) {
      std::swap_ranges(panel_[row], panel_[row] + count, panel_[best]);
      std::swap_ranges(matrix_[row], matrix_[row] + size_, matrix_[best]);
    }
    panel_[row][column] = 1;
    for (int j = 0; j < count; ++j) panel_[row][j] /= pivot;
    for (int i = 0; i < size_; ++i) {
      if (i == row) continue;
      const double factor = -panel_[i][column];
      add_multiple(count, factor, panel_[row], panel_[i]);
      panel_[i][column] = factor * panel_[row][column];
    }
    return true;
  }

  void apply_panel(int first, int count) {
    for (int k = 0; k < count; ++k) {
      std::copy_n(matrix_[first + k], size_, pivot_rows_[k]);
      std::fill_n(matrix_[first + k], size_, 0);
    }
    constexpr int rows_at_once = 24;
    split_among(parts_for(std::size_t{1} * size_ * size_), size_, [&](int, int begin, int end) {
      for (int i = begin; i < end; i += rows_at_once) {
        multiply_add({std::min(rows_at_once, end - i), count, size_}, plain(panel_.rows().from(i)),
                     pivot_rows_.rows(), matrix_.from(i));
      }
      for (int i = begin; i < end; ++i) std::copy_n(panel_[i], count, matrix_[i] + first);
    });
  }

  int size_;
  Rows<double> matrix_;
  DenseMatrix panel_;
  DenseMatrix pivot_rows_;
  std::vector<int> swaps_;
};

}  // namespace

bool invert_in_place(int size, Rows<double> matrix) { return GaussJordan(size, matrix).run(); }

}  // namespace ghostcell
