#include <fmt/format.h>

#include "ghostcell/recon/surface.hpp"
#include "studies/reproduce/paper_runs.hpp"

namespace ghostcell {
namespace {

Panel mesh_panel(const std::string& title, const Walls<2>& walls, ViewBox view, int every) {
  Layer lines{Mark::segments, "", "#555555", "", 0.25};
  for (int a = 0; a < 2; ++a) {
    for (int i = 0; i <= walls.grid[a].cells(); i += every) {
      const double node = walls.grid[a].node(i);
      if (a == 0) lines.add(node, view.y.low).add(node, view.y.high);
      if (a == 1) lines.add(view.x.low, node).add(view.x.high, node);
    }
  }
  Layer body{Mark::polygon, "", "#BBBBBB"};
  for (const WallSite<2>& site : build_surface(walls).sites) body.add(site.point[0], site.point[1]);
  return {title, {"$x/l$", view.x}, {"$y/l$", view.y}, true, true, {lines, body}};
}

void write_airfoil_mesh(Section& section) {
  section.add(
      Paragraph{"The grid of the built-in airfoil case. The paper does not name the airfoil (its "
                "references point to NACA 0008) or give the distance from the inlet (here 5 "
                "chords). Its cell counts cannot cover the airfoil uniformly at its stated growth, "
                "so we keep the counts and raise the growth."});
  const Walls<2> walls = walls_of(airfoil_job(false, Scheme::hgc));
  const Grid<2>& grid = walls.grid;
  double spacing = HUGE_VAL;
  double growth = 1;
  for (const Axis& axis : grid.axes) {
    for (int i = 1; i < axis.cells(); ++i) {
      const double ratio = axis.width(i) / axis.width(i - 1);
      spacing = std::min(spacing, axis.width(i));
      growth = std::max({growth, ratio, 1 / ratio});
    }
  }
  const auto add = [&](const char* subject, const char* quantity, double ours) {
    section.add(number_claim(subject, published("paper", "airfoil", 2000, quantity), {}, ours));
    section.claims.back().found = fmt::format("{:.3g}", ours);
  };
  add("cells along x", "cells_x", grid[0].cells());
  add("cells along y", "cells_y", grid[1].cells());
  add("finest spacing", "spacing", spacing);
  add("largest growth, %", "growth_percent", 100 * (growth - 1));

  const ViewBox domain{{grid[0].low(), grid[0].high()}, {grid[1].low(), grid[1].high()}};
  Figure figure{"figure_6", "Figure 6. The airfoil's domain and mesh.", 2, 0.66};
  figure.panels = {
      mesh_panel("The domain, every fourth line", walls, domain, 4),
      mesh_panel("The leading edge, every line", walls, {{-0.12, 0.28}, {-0.1225, 0.1025}}, 1)};
  letter_panels(figure);
  section.add(figure);
}

}  // namespace

Item airfoil_mesh_item() {
  return {"figure-6", "Figure 6: the airfoil's mesh", nullptr, write_airfoil_mesh};
}

}  // namespace ghostcell
