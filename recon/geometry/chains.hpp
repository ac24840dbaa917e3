// Joining runs of points into outlines. A blank line or a title may part two elements, the two
// surfaces of one airfoil, or nothing at all; only the points themselves can tell which.
#pragma once

#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell::geometry {

/// Points in order, each with the row of the file that gave it.
struct Chain {
  std::vector<Vec<2>> points;
  std::vector<int> rows;
  bool ends_element = false;  ///< a row of 999 follows
  bool two_surfaces = false;  ///< it was given in Lednicer order

  std::size_t size() const { return points.size(); }
  void append(const Chain& other);
  Chain part(std::size_t begin, std::size_t end) const;
  /// The longer side of the box round it.
  double extent() const;
  double gap() const { return norm(points.back() - points.front()); }
  /// Whether it has many points and comes back to near its start, as an airfoil does.
  bool nearly_closed() const;
  /// Whether a straight line is a fair way to close it.
  bool closable() const;
};

struct JoinedChains {
  std::vector<Chain> chains;
  std::vector<int> count_rows;  ///< taken to be Lednicer's numbers of points
  std::vector<int> stray_rows;  ///< at the end of a run, and far from all its other points
};

JoinedChains join_runs(std::vector<Chain> runs);

/// Whether point i lies far further from the others than they do from each other.
bool is_stray(const Chain& chain, std::size_t i);

}  // namespace ghostcell::geometry
