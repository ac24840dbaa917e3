#include <fmt/format.h>

#include <algorithm>

#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/sketches.hpp"

namespace ghostcell {
namespace {

Panel tags_panel(Scheme scheme) {
  const Walls<2> walls = sketch_walls(scheme);
  const CellBox<2> cells = quarter_cells(walls);
  Layer solid_side{Mark::boxes, "ghost cell, centre in the solid (+2)", "#F2B48C"};
  Layer fluid_side{Mark::boxes, "ghost cell, centre in the fluid ($-$2)", "#9CCFF0"};
  Layer numbers{Mark::texts};
  for_each_cell(cells, [&](const Index<2>& cell) {
    const Tag tag = walls.tags(cell);
    if (is_ghost(tag)) add_cell_box(tag == Tag::ghost ? solid_side : fluid_side, walls.grid, cell);
    const Vec<2> centre = walls.grid.centre(cell);
    numbers.add(centre[0], centre[1], fmt::format("${}$", static_cast<int>(tag)));
  });
  Panel panel = sketch_panel(scheme_label(scheme), walls, cells);
  panel.layers.insert(panel.layers.end(), {solid_side, fluid_side, wall_outline(), numbers});
  return panel;
}

void write_tags(Section& section) {
  section.add(
      Paragraph{"The picture shows the tags that the product gives a circle 12.5 cells across. The "
                "counts are for the paper's cylinder grid, from the distance between each ghost's "
                "centre and the wall."});
  for (const Scheme scheme : {Scheme::cgc, Scheme::hgc}) {
    const Walls<2> walls = walls_of(cylinder_job(false, 100, scheme));
    const std::size_t in_fluid =
        std::count_if(walls.ghosts.begin(), walls.ghosts.end(), [&](const Ghost<2>& ghost) {
          return walls.nearest_wall(walls.grid.centre(ghost.cell)).distance > 0;
        });
    const std::size_t in_solid = walls.ghosts.size() - in_fluid;
    const bool hybrid = scheme == Scheme::hgc;
    section.add(word_claim(scheme_label(scheme) + ": where the ghost centres lie",
                           hybrid ? "on either side of the wall" : "in the solid only",
                           fmt::format("{} in the solid, {} in the fluid", in_solid, in_fluid),
                           in_solid > 0 && (in_fluid > 0) == hybrid));
  }
  Figure figure{"figure_1", "Figure 1. Fluid cells are tagged 0, solid cells 1 and ghosts ±2.",
                2,          1,
                true,       {tags_panel(Scheme::cgc), tags_panel(Scheme::hgc)}};
  letter_panels(figure);
  section.add(figure);
}

}  // namespace

Item tags_item() {
  return {"figure-1", "Figure 1: classical and hybrid tags", nullptr, write_tags};
}

}  // namespace ghostcell
