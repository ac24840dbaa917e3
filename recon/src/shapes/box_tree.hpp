// A tree over the bounding boxes of a wall's pieces. Keeps Eigen's BVH module in one source file.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "ghostcell/recon/shape.hpp"

namespace ghostcell::shapes {

template <int Dim>
class BoxTree {
 public:
  /// Pieces are known by their place in `boxes`.
  explicit BoxTree(std::vector<Bounds<Dim>> boxes);
  ~BoxTree();

  /// Round all pieces, of which there must be one.
  Bounds<Dim> bounds() const;

  /// Visits pieces, roughly the nearest first. `visit` returns the distance from x beyond which
  /// pieces no longer matter.
  void search(const Vec<Dim>& x, const std::function<double(int)>& visit) const;

  /// Visits once each pair of pieces whose boxes overlap or touch, until `visit` returns false.
  void for_each_pair(const std::function<bool(int, int)>& visit) const;

 private:
  struct Tree;
  std::unique_ptr<const Tree> tree_;
};

}  // namespace ghostcell::shapes
