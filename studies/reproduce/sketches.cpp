#include "studies/reproduce/sketches.hpp"

#include <algorithm>
#include <numbers>

#include "ghostcell/recon/shapes.hpp"

namespace ghostcell {
namespace {

Layer circle_layer(Layer style) {
  for (int degrees = 0; degrees <= 360; ++degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    style.add(0.5 * std::cos(angle), 0.5 * std::sin(angle));
  }
  return style;
}

}  // namespace

Walls<2> sketch_walls(Scheme scheme, double spacing, bool fluid_inside) {
  const int cells = 2 * static_cast<int>(1 / spacing);
  const auto axis = [&](double shift) {
    return uniform_axis((shift - 0.5 * cells) * spacing, (shift + 0.5 * cells) * spacing, cells);
  };
  return build_walls<2>({{axis(0.2), axis(0.35)}}, {{make_ball<2>({0, 0}, 1), fluid_inside}},
                        {scheme});
}

CellBox<2> quarter_cells(const Walls<2>& walls) {
  CellBox<2> cells;
  for (int a = 0; a < 2; ++a) {
    cells.begin[a] = walls.grid[a].locate(0.04);
    cells.end[a] = walls.grid[a].locate(0.5) + 3;
  }
  return cells;
}

Panel sketch_panel(const std::string& title, const Walls<2>& walls, const CellBox<2>& cells) {
  const Axis& x = walls.grid[0];
  const Axis& y = walls.grid[1];
  const Interval across{x.node(cells.begin[0]), x.node(cells.end[0])};
  const Interval up{y.node(cells.begin[1]), y.node(cells.end[1])};
  Layer lines{Mark::segments, "", "#999999", "", 0.5};
  for (int i = cells.begin[0]; i <= cells.end[0]; ++i) {
    lines.add(x.node(i), up.low).add(x.node(i), up.high);
  }
  for (int j = cells.begin[1]; j <= cells.end[1]; ++j) {
    lines.add(across.low, y.node(j)).add(across.high, y.node(j));
  }
  return {title, {"", across}, {"", up},
          true,  false,        {circle_layer({Mark::polygon, "", "#E4E4E4"}), lines}};
}

void add_cell_box(Layer& boxes, const Grid<2>& grid, const Index<2>& cell) {
  boxes.add(grid[0].node(cell[0]), grid[1].node(cell[1]));
  boxes.add(grid[0].node(cell[0] + 1), grid[1].node(cell[1] + 1));
}

Layer wall_outline() { return circle_layer({Mark::line, "wall", "k"}); }

void add_stencil(Panel& panel, const Walls<2>& walls, int ghost) {
  const Ghost<2>& own = walls.ghosts[ghost];
  const Vec<2> centre = walls.grid.centre(own.cell);
  const Vec<2> wall = walls.wall_point(own);
  const bool mirrored = walls.method.scheme == Scheme::image_point;
  const Vec<2> tip = mirrored ? 2 * wall - centre : wall + 0.5 * std::abs(own.span[0]) * own.normal;

  Layer read{Mark::points, "cells that are read", "C0", "s", 7};
  const Relation<2> relation = ghost_relation(walls, ghost, Condition::dirichlet);
  Bounds<2> frame{mirrored ? tip : centre, mirrored ? tip : centre};
  for (const auto& term : relation.terms()) {
    const Vec<2> point = walls.grid.centre(term.cell);
    read.add(point[0], point[1]);
    for (int a = 0; a < 2; ++a) {
      frame.low[a] = std::min(frame.low[a], point[a]);
      frame.high[a] = std::max(frame.high[a], point[a]);
    }
  }
  Layer outline{Mark::dashed, "", "C0"};
  outline.add(frame.low[0], frame.low[1]).add(frame.high[0], frame.low[1]);
  outline.add(frame.high[0], frame.high[1]).add(frame.low[0], frame.high[1]);
  outline.add(frame.low[0], frame.low[1]);
  const Vec<2> tail = dot(wall - centre, own.normal) > 0 ? centre : wall;
  panel.layers.insert(
      panel.layers.end(),
      {wall_outline(), outline,
       Layer{Mark::arrows, "", "#444444"}.add(tail[0], tail[1]).add(tip[0], tip[1]), read,
       Layer{Mark::points, "ghost cell $G$", "C1", "o", 8}.add(centre[0], centre[1]),
       Layer{Mark::points, "wall point $S$", "k", "D", 5}.add(wall[0], wall[1])});
  if (mirrored) {
    panel.layers.push_back(Layer{Mark::rings, "image point", "C2", "o", 8}.add(tip[0], tip[1]));
  }
}

int stencil_reach(const Walls<2>& walls) {
  int reach = 0;
  for (const Relation<2>& relation : ghost_relations(walls, Condition::dirichlet)) {
    for (const auto& term : relation.terms()) {
      for (int a = 0; a < 2; ++a) {
        if (term.weight != 0) reach = std::max(reach, std::abs(term.cell[a] - relation.cell[a]));
      }
    }
  }
  return reach;
}

}  // namespace ghostcell
