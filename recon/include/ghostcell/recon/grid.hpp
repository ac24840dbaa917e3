// Stretched tensor-product grids.
#pragma once

#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

/// The cells along one direction. Cell i lies between nodes i and i + 1.
class Axis {
 public:
  Axis() = default;
  /// Throws BadInput unless the nodes increase and make at least two cells.
  explicit Axis(std::vector<double> nodes, bool periodic = false);

  int cells() const { return static_cast<int>(nodes_.size()) - 1; }
  bool periodic() const { return periodic_; }
  const std::vector<double>& nodes() const { return nodes_; }
  double low() const { return nodes_.front(); }
  double high() const { return nodes_.back(); }
  double length() const { return high() - low(); }

  /// Past its ends an axis repeats if it is periodic, and is mirrored if not.
  double node(int i) const { return i >= 0 && i <= cells() ? nodes_[i] : outer_node(i); }
  double centre(int i) const { return (node(i) + node(i + 1)) / 2; }
  double width(int i) const { return node(i + 1) - node(i); }
  /// The cell that i stands for, or -1 if it lies past a side that is not periodic.
  int wrap(int i) const {
    if (i >= 0 && i < cells()) return i;
    return periodic_ ? (i % cells() + cells()) % cells() : -1;
  }
  /// The cell that holds x, or the end cell nearest to it.
  int locate(double x) const;

 private:
  double outer_node(int i) const;

  std::vector<double> nodes_;
  bool periodic_ = false;
};

Axis uniform_axis(double low, double high, int cells, bool periodic = false);

/// Cells of one `spacing` from `uniform_low`, which is a node, until `uniform_high` is covered.
/// From there they grow by `growth`, lowered just enough to end on `low` and `high`.
struct Stretching {
  double low = 0;
  double high = 1;
  double uniform_low = 0;
  double uniform_high = 1;
  double spacing = 0.1;
  double growth = 1;
  bool smooth = false;  ///< the growth sets in gradually, as fourth order needs
};

/// The cells that stretched_axis would make, found without allocating them.
double stretched_cell_count(const Stretching& stretching);
Axis stretched_axis(const Stretching& stretching, bool periodic = false);

template <int Dim>
struct Grid {
  PerAxis<Axis, Dim> axes;

  const Axis& operator[](int axis) const { return axes[axis]; }
  CellBox<Dim> box() const {
    CellBox<Dim> all;
    for (int a = 0; a < Dim; ++a) all.end[a] = axes[a].cells();
    return all;
  }
  std::size_t cells() const { return box().count(); }
  /// Whether a cell lies in the grid, or past periodic sides only.
  bool holds(const Index<Dim>& cell) const {
    for (int a = 0; a < Dim; ++a) {
      if (axes[a].wrap(cell[a]) < 0) return false;
    }
    return true;
  }
  /// The cell of the grid that such a cell stands for.
  Index<Dim> wrap(Index<Dim> cell) const {
    for (int a = 0; a < Dim; ++a) cell[a] = axes[a].wrap(cell[a]);
    return cell;
  }
  /// The place of a cell in grid order.
  std::size_t number(const Index<Dim>& cell) const {
    std::size_t place = 0;
    for (int a = Dim - 1; a >= 0; --a) place = place * axes[a].cells() + cell[a];
    return place;
  }
  Vec<Dim> centre(const Index<Dim>& cell) const {
    Vec<Dim> point;
    for (int a = 0; a < Dim; ++a) point[a] = axes[a].centre(cell[a]);
    return point;
  }
  Vec<Dim> widths(const Index<Dim>& cell) const {
    Vec<Dim> size;
    for (int a = 0; a < Dim; ++a) size[a] = axes[a].width(cell[a]);
    return size;
  }
  double volume(const Index<Dim>& cell) const {
    double product = 1;
    for (const double width : widths(cell)) product *= width;
    return product;
  }
  double face_area(const Index<Dim>& cell, int axis) const {
    return volume(cell) / axes[axis].width(cell[axis]);
  }
};

}  // namespace ghostcell
