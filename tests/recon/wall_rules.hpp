// The rules that every set of walls must keep, checked cell by cell over the whole grid.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <limits>
#include <random>
#include <string>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/recon/scheme.hpp"
#include "ghostcell/recon/shapes.hpp"
#include "ghostcell/recon/surface.hpp"

namespace wall_rules {

using namespace ghostcell;

inline constexpr std::array all_schemes{Scheme::hgc, Scheme::cgc, Scheme::cgc_es,
                                        Scheme::image_point, Scheme::hgc_quadratic};

/// The box from -1 to 1.
template <int Dim>
Grid<Dim> box_grid(const Index<Dim>& cells, bool periodic = false) {
  Grid<Dim> grid;
  for (int a = 0; a < Dim; ++a) grid.axes[a] = uniform_axis(-1, 1, cells[a], periodic);
  return grid;
}

template <int Dim>
int count_fallbacks(const Walls<Dim>& walls, typename Fallback<Dim>::Kind kind) {
  return std::count_if(walls.fallbacks.begin(), walls.fallbacks.end(),
                       [&](const Fallback<Dim>& fallback) { return fallback.kind == kind; });
}

template <int Dim>
Index<Dim> neighbour(Index<Dim> cell, int axis, int direction) {
  cell[axis] += direction;
  return cell;
}

/// Values in the fluid, and NaN elsewhere, which spreads if a cell is read too early.
template <int Dim>
struct Field {
  const Grid<Dim>& grid;
  mutable std::vector<double> values;

  template <class Function>
  Field(const Walls<Dim>& walls, Function function) : grid(walls.grid) {
    for_each_cell(grid.box(), [&](const Index<Dim>& cell) {
      values.push_back(walls.tags(cell) == Tag::fluid ? function(grid.centre(cell))
                                                      : std::numeric_limits<double>::quiet_NaN());
    });
  }
  double& operator()(const Index<Dim>& cell) const {
    return values.at(grid.number(grid.wrap(cell)));
  }
};

template <int Dim>
std::string broken_tag_rule(const Walls<Dim>& walls) {
  const Grid<Dim>& grid = walls.grid;
  std::vector<int> fills(grid.cells());
  std::vector<int> face_sides(grid.cells());
  for (const Ghost<Dim>& ghost : walls.ghosts) ++fills[grid.number(ghost.cell)];
  for (const WallFace<Dim>& face : walls.faces) {
    face_sides[grid.number(face.cell)] |= 1 << (2 * face.axis + (face.direction > 0));
    const Index<Dim> beyond = grid.wrap(neighbour<Dim>(face.cell, face.axis, face.direction));
    if (!face.blind() && walls.ghosts[face.ghost].cell != beyond) return "a face's ghost is wrong";
    if (!(face.reach >= 0 && face.reach <= 1 + 1e-9)) return "a face's wall is out of reach";
  }
  std::string broken;
  std::vector<std::size_t> region_cells(walls.regions.size());
  for_each_cell(grid.box(), [&](const Index<Dim>& cell) {
    const Tag tag = walls.tags(cell);
    if (fills[grid.number(cell)] != int{is_ghost(tag)}) broken = "a ghost is not filled just once";
    if (tag != Tag::fluid) return;
    ++region_cells.at(walls.tags.region(cell));
    for (int side = 0; side < 2 * Dim; ++side) {
      const Index<Dim> next = neighbour<Dim>(cell, side / 2, side % 2 == 0 ? -1 : 1);
      if (!grid.holds(next)) continue;
      if (walls.tags(grid.wrap(next)) == Tag::solid) broken = "a fluid cell touches a solid cell";
      const bool open = (face_sides[grid.number(cell)] >> side & 1) == 0;
      if (open && walls.tags.region(grid.wrap(next)) != walls.tags.region(cell)) {
        broken = "a region is not closed by faces";
      }
    }
  });
  for (std::size_t r = 0; r < region_cells.size(); ++r) {
    if (region_cells[r] != walls.regions[r].cells) broken = "a region's size is wrong";
  }
  return broken;
}

template <int Dim>
std::string broken_stencil_rule(const Walls<Dim>& walls) {
  const double limit =
      wall_scheme(walls.method.scheme).alpha_limit.value_or(walls.method.alpha_limit);
  bool reads_solid = false;
  const auto read = [&](const Index<Dim>& cell) {
    reads_solid |= !walls.grid.holds(cell) || walls.tags(walls.grid.wrap(cell)) == Tag::solid;
  };
  for (const SchemeRows<Dim>& rows : walls.rows) {
    for_each_dependency(rows, read);
    for (const SurfaceTerm<Dim>& term : rows.surface) read(term.cell);
  }
  if (reads_solid) return "a row reads a cell that has no value";
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    for (const double alpha : ghost.alpha) {
      if (!(alpha <= limit && alpha > -1)) return "alpha is past its limit";
    }
    for (int c = 0; c < stencil_corners<Dim>; ++c) {
      if (!walls.grid.holds(ghost.corner(c))) return "a stencil leaves the domain";
      if (walls.tags(walls.grid.wrap(ghost.corner(c))) == Tag::solid) {
        return "a stencil reads a solid cell";
      }
    }
  }
  return "";
}

/// A pressure that is a different constant in each region must stay so at that region's faces.
template <int Dim>
std::string broken_region_rule(const Walls<Dim>& walls) {
  Field<Dim> field(walls, [](const Vec<Dim>&) { return 0.0; });
  for_each_cell(walls.grid.box(),
                [&](const Index<Dim>& cell) { field(cell) += 1 + walls.tags.region(cell); });
  fill_ghosts(walls, field, Condition::neumann, [](const auto&, const auto&) { return 0.0; });
  for (const WallFace<Dim>& face : walls.faces) {
    if (face.blind()) continue;
    if (!(std::abs(field(walls.ghosts[face.ghost].cell) - field(face.cell)) < 1e-8)) {
      return "a ghost mixes two regions";
    }
  }
  return "";
}

/// The largest error of the ghosts in a field, whose wall values are taken from it.
template <int Dim, class Function>
double dirichlet_error(const Walls<Dim>& walls, Function function) {
  const Field<Dim> field(walls, function);
  fill_ghosts(walls, field, Condition::dirichlet,
              [&](const Vec<Dim>& x, const Vec<Dim>&) { return function(x); });
  double largest = 0;
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    const double error = std::abs(field(ghost.cell) - function(walls.grid.centre(ghost.cell)));
    if (std::isnan(error)) return error;
    largest = std::max(largest, error);
  }
  return largest;
}

/// The first rule that is broken, or nothing.
template <int Dim>
std::string broken_rule(const Walls<Dim>& walls) {
  for (const auto check :
       {broken_tag_rule<Dim>, broken_stencil_rule<Dim>, broken_region_rule<Dim>}) {
    if (std::string broken = check(walls); !broken.empty()) return broken;
  }
  Vec<Dim> slope;
  for (int a = 0; a < Dim; ++a) slope[a] = walls.grid[a].periodic() ? 0 : 0.7 - 0.9 * a;
  const double error = dirichlet_error(walls, [&](const Vec<Dim>& x) { return 1 + dot(slope, x); });
  return error < 1e-7 ? "" : "a linear field is not reproduced";
}

}  // namespace wall_rules
