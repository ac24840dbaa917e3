#include "recon/src/shapes/box_tree.hpp"

#include <unsupported/Eigen/BVH>
#include <utility>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell::shapes {
namespace {

template <int Dim>
double squared_distance(const Bounds<Dim>& box, const Vec<Dim>& x) {
  double sum = 0;
  for (int a = 0; a < Dim; ++a) {
    const double gap = x[a] - std::min(std::max(x[a], box.low[a]), box.high[a]);
    sum += gap * gap;
  }
  return sum;
}

template <int Dim>
bool boxes_meet(const Bounds<Dim>& one, const Bounds<Dim>& other) {
  bool apart = false;
  for (int a = 0; a < Dim; ++a) apart |= one.low[a] > other.high[a] || other.low[a] > one.high[a];
  return !apart;
}

/// Eigen halves the pieces along each axis in turn, which separates nothing on a wall normal to
/// that axis. So it is given centres that are sheared a little.
template <int Dim>
Eigen::AlignedBox<double, Dim> sorting_key(const Bounds<Dim>& box) {
  const Vec<Dim> centre = box.low + box.high;
  Eigen::Matrix<double, Dim, 1> key;
  for (int a = 0; a < Dim; ++a) key[a] = centre[a] + 1e-3 * centre[(a + 1) % Dim];
  return {key, key};
}

}  // namespace

/// Nodes are numbered with the pieces first, then the branches, children before parents.
template <int Dim>
struct BoxTree<Dim>::Tree {
  using Hierarchy = Eigen::KdBVH<double, Dim, int>;

  std::vector<Bounds<Dim>> boxes;
  std::vector<std::array<int, 2>> branches;
  int pieces;

  explicit Tree(std::vector<Bounds<Dim>> piece_boxes)
      : boxes(std::move(piece_boxes)), pieces(static_cast<int>(boxes.size())) {
    if (pieces < 2) return;
    std::vector<int> numbers(pieces);
    typename Hierarchy::VolumeList keys(pieces);
    for (int i = 0; i < pieces; ++i) {
      numbers[i] = i;
      keys[i] = sorting_key(boxes[i]);
    }
    const Hierarchy hierarchy(numbers.begin(), numbers.end(), keys.begin(), keys.end());
    boxes.reserve(2 * boxes.size());
    adopt(hierarchy, hierarchy.getRootIndex());
  }

  int adopt(const Hierarchy& hierarchy, int index) {
    typename Hierarchy::VolumeIterator branch = nullptr, branches_end = nullptr;
    typename Hierarchy::ObjectIterator piece = nullptr, pieces_end = nullptr;
    hierarchy.getChildren(index, branch, branches_end, piece, pieces_end);
    std::array<int, 2> pair{};
    for (int& child : pair) child = branch != branches_end ? adopt(hierarchy, *branch++) : *piece++;
    Bounds<Dim> box = boxes[pair[0]];
    enclose(box, boxes[pair[1]].low);
    enclose(box, boxes[pair[1]].high);
    boxes.push_back(box);
    branches.push_back(pair);
    return root();
  }

  int root() const { return static_cast<int>(boxes.size()) - 1; }

  void search(int node, const Vec<Dim>& x, const std::function<double(int)>& visit,
              double& reach) const {
    if (node < pieces) {
      reach = visit(node);
      return;
    }
    const std::array<int, 2>& child = branches[node - pieces];
    const std::array gap{squared_distance(boxes[child[0]], x),
                         squared_distance(boxes[child[1]], x)};
    const int nearer = gap[1] < gap[0] ? 1 : 0;
    for (const int side : {nearer, 1 - nearer}) {
      if (gap[side] <= reach * reach) search(child[side], x, visit, reach);
    }
  }

  bool pair_up(int one, int other, const std::function<bool(int, int)>& visit) const {
    if (!boxes_meet(boxes[one], boxes[other])) return true;
    if (one < pieces) std::swap(one, other);
    if (one < pieces) return visit(std::min(one, other), std::max(one, other));
    const auto& [left, right] = branches[one - pieces];
    return pair_up(other, left, visit) && pair_up(other, right, visit);
  }
};

template <int Dim>
BoxTree<Dim>::BoxTree(std::vector<Bounds<Dim>> boxes)
    : tree_(std::make_unique<const Tree>(std::move(boxes))) {}

template <int Dim>
BoxTree<Dim>::~BoxTree() = default;

template <int Dim>
Bounds<Dim> BoxTree<Dim>::bounds() const {
  return tree_->boxes.back();
}

template <int Dim>
void BoxTree<Dim>::search(const Vec<Dim>& x, const std::function<double(int)>& visit) const {
  double reach = infinity;
  if (tree_->pieces > 0) tree_->search(tree_->root(), x, visit, reach);
}

template <int Dim>
void BoxTree<Dim>::for_each_pair(const std::function<bool(int, int)>& visit) const {
  for (const auto& [left, right] : tree_->branches) {
    if (!tree_->pair_up(left, right, visit)) return;
  }
}

template class BoxTree<2>;
template class BoxTree<3>;

}  // namespace ghostcell::shapes
