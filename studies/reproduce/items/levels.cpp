#include <fmt/format.h>

#include <array>
#include <map>

#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/sketches.hpp"

namespace ghostcell {
namespace {

constexpr std::array level_colours{"#9CCFF0", "#F2B48C", "#8FD8BF",
                                   "#E8BAD5", "#F5DB8F", "#C5B8E8"};

struct GraphNode {
  int level = 0;
  int number = 0;
  const Ghost<2>* ghost = nullptr;
  Vec<2> place;  ///< in the drawing of the graph
};

std::map<Index<2>, GraphNode> graph_nodes(const Walls<2>& walls, const CellBox<2>& cells) {
  std::map<Index<2>, GraphNode> nodes;
  for (int level = 0; level < walls.levels(); ++level) {
    for (std::size_t i = walls.level_begin[level]; i < walls.level_begin[level + 1]; ++i) {
      const Ghost<2>& ghost = walls.ghosts[i];
      if (cells.contains(ghost.cell)) nodes[ghost.cell] = {level, 0, &ghost, {}};
    }
  }
  std::map<double, GraphNode*> along_wall;
  for (auto& [cell, node] : nodes) {
    along_wall[std::atan2(node.ghost->normal[0], node.ghost->normal[1])] = &node;
  }
  int number = 0;
  for (auto& [angle, node] : along_wall) {
    node->number = ++number;
    node->place = {number, node->level};
  }
  return nodes;
}

Figure levels_figure() {
  const Walls<2> walls = sketch_walls(Scheme::hgc);
  const CellBox<2> cells = quarter_cells(walls);
  const auto nodes = graph_nodes(walls, cells);
  Panel map = sketch_panel("Ghost cells by level", walls, cells);
  Panel graph{"Their dependency graph", {"ghost cell, along the wall"}, {"level"}};
  Layer edges{Mark::arrows, "", "#444444", "", 9};
  Layer cell_numbers{Mark::texts};
  Layer node_numbers{Mark::texts};
  for (int level = 0; level < walls.levels(); ++level) {
    const char* colour = level_colours[level % level_colours.size()];
    Layer boxes{Mark::boxes, fmt::format("$L_{}$", level + 1), colour};
    Layer discs{Mark::points, "", colour, "o", 16};
    for (const auto& entry : nodes) {
      const GraphNode& node = entry.second;
      if (node.level != level) continue;
      const Vec<2> centre = walls.grid.centre(entry.first);
      add_cell_box(boxes, walls.grid, entry.first);
      discs.add(node.place[0], node.place[1]);
      cell_numbers.add(centre[0], centre[1], std::to_string(node.number));
      node_numbers.add(node.place[0], node.place[1], std::to_string(node.number));
      for_each_dependency(*node.ghost, [&](const Index<2>& cell) {
        const auto read = nodes.find(cell);
        if (read == nodes.end()) return;
        edges.add(read->second.place[0], read->second.place[1]).add(node.place[0], node.place[1]);
      });
    }
    if (boxes.x.empty()) continue;
    graph.y.names.resize(level + 1);
    graph.y.names[level] = boxes.label;
    map.layers.push_back(boxes);
    graph.layers.push_back(discs);
  }
  map.layers.insert(map.layers.end(), {wall_outline(), cell_numbers});
  graph.layers.insert(graph.layers.end(), {edges, node_numbers});
  graph.x.range = Interval{0, nodes.size() + 1.0};
  Figure figure{"figure_2",
                "Figure 2. HGC on a quarter of a circle. An arrow leads from a ghost to one whose "
                "stencil reads it.",
                2,
                0.95,
                true,
                {map, graph}};
  letter_panels(figure);
  return figure;
}

Check acyclic_claim(const std::string& subject, const Walls<2>& walls) {
  return word_claim(subject, "the graph has no cycles",
                    fmt::format("{} ghosts in {} levels, {} cycles", walls.ghosts.size(),
                                walls.levels(), walls.cycles()),
                    walls.cycles() == 0);
}

void write_levels(Section& section) {
  section.add(Paragraph{
      "The paper states that the dependency graph is acyclic, with no condition on the wall. Where "
      "it is not, ghostcell solves each cycle as one small block, and still makes a single pass."});
  section.add(
      acyclic_claim("HGC, the paper's cylinder", walls_of(cylinder_job(false, 100, Scheme::hgc))));
  section.add(acyclic_claim("HGC, the paper's airfoil", walls_of(airfoil_job(false, Scheme::hgc))));
  section.add(acyclic_claim("HGC, fluid inside a circle, spacing 0.015",
                            sketch_walls(Scheme::hgc, 0.015, true)));
  section.add(levels_figure());
}

}  // namespace

Item levels_item() {
  return {"figure-2", "Figure 2: dependency levels and their graph", nullptr, write_levels};
}

}  // namespace ghostcell
