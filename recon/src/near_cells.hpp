// The cells close to a wall. All work on walls is done on these, never on the whole grid.
#pragma once

#include <cstdint>
#include <deque>

#include "ghostcell/recon/walls.hpp"
#include "recon/src/solid.hpp"

namespace ghostcell::detail {

/// The way from a cell to one of its neighbours.
struct Link {
  int axis = 0;
  int direction = 1;

  Link reversed() const { return {axis, -direction}; }
  int side() const { return 2 * axis + (direction > 0 ? 1 : 0); }
  /// The cell `count` steps away, not wrapped.
  template <class Cell>
  Cell from(Cell cell, int count = 1) const {
    cell[axis] += count * direction;
    return cell;
  }
};

template <int Dim>
constexpr PerAxis<Link, 2 * Dim> all_links() {
  PerAxis<Link, 2 * Dim> links;
  for (int side = 0; side < 2 * Dim; ++side) links[side] = {side / 2, side % 2 == 0 ? -1 : 1};
  return links;
}

/// The place of a cell's row along x among all rows, in grid order.
template <int Dim>
std::size_t row_number(const Grid<Dim>& grid, const Index<Dim>& cell) {
  std::size_t row = 0;
  for (int a = Dim - 1; a > 0; --a) row = row * grid[a].cells() + cell[a];
  return row;
}

/// How the fluid cells next to a solid cell see it.
enum class Exposure : std::uint8_t {
  hidden,       ///< there are none
  nearest,      ///< through its nearest wall
  other_wall,   ///< through one wall, but not the nearest
  conflicting,  ///< through walls that one value cannot serve, so its faces are blind
};

template <int Dim>
struct NearCell {
  Index<Dim> index{};
  Contact<Dim> wall;
  bool inside = false;  ///< its centre is in the solid, or on the wall
  bool hybrid = false;  ///< the paper's rule makes it a ghost on the fluid side
  std::uint8_t cuts = 0;
  std::optional<bool> clear;  ///< Solid::is_clear, once asked

  // These three are never unset, so the search for stencils comes to an end.
  bool filled = false;    ///< part of a pocket that was made solid
  bool demoted = false;   ///< may not have the paper's stencil
  bool bilinear = false;  ///< may not have its scheme's own rows

  Tag tag = Tag::fluid;
  Exposure exposure = Exposure::hidden;
  bool has_own_rows = false;

  /// Whether it is solid and cannot be made a ghost.
  bool has_no_value() const { return inside && demoted && exposure == Exposure::hidden; }
  /// Whether a thin wall parts it from that neighbour, with both centres in the fluid.
  bool cut(Link link) const { return (cuts >> link.side() & 1) != 0; }
};

template <int Dim>
class NearCells {
 public:
  /// Finds at least the cells within `reach` cell widths of a wall. The arguments must outlive it.
  NearCells(const Grid<Dim>& grid, const Solid<Dim>& solid, double reach);

  const Grid<Dim>& grid() const { return grid_; }
  const Solid<Dim>& solid() const { return solid_; }

  /// Those known so far, in grid order.
  std::vector<NearCell<Dim>*> sorted();
  /// Any cell, wrapped and added if it is new; null past a side that is not periodic.
  NearCell<Dim>* at(const Index<Dim>& cell);
  /// Likewise, but null if it is not known.
  NearCell<Dim>* find(const Index<Dim>& cell);
  bool is_fluid(const Index<Dim>& cell);
  bool is_clear(NearCell<Dim>& cell) const;
  /// Where the grid line from the centre of a fluid cell meets a wall, within `count` cells.
  std::optional<Contact<Dim>> crossing(const Index<Dim>& cell, Link link, int count = 1) const;

 private:
  using Row = std::vector<std::pair<int, NearCell<Dim>*>>;  // in order along x

  static typename Row::const_iterator place_in(const Row& row, int column);
  void search(const CellBox<Dim>& box, double reach);
  NearCell<Dim>& add(const Index<Dim>& cell, const Contact<Dim>& wall);

  const Grid<Dim>& grid_;
  const Solid<Dim>& solid_;
  std::deque<NearCell<Dim>> cells_;  // which never moves them
  std::vector<Row> rows_;
};

/// The paper's dn: the thickness of a cell along a normal.
template <int Dim>
double normal_thickness(const Grid<Dim>& grid, const NearCell<Dim>& cell) {
  Vec<Dim> per_width = cell.wall.normal;
  for (int a = 0; a < Dim; ++a) per_width[a] /= grid[a].width(cell.index[a]);
  return 1 / norm(per_width);
}

}  // namespace ghostcell::detail
