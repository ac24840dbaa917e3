#include <fmt/format.h>

#include <algorithm>

#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/sketches.hpp"

namespace ghostcell {
namespace {

/// The largest error of any ghost's relation, for the field 1 + 2 x - 3 y + 5 x y.
double bilinear_error(const Walls<2>& walls, Condition condition) {
  const auto field = [](const Vec<2>& at) { return 1 + 2 * at[0] - 3 * at[1] + 5 * at[0] * at[1]; };
  double largest = 0;
  for (const Relation<2>& relation : ghost_relations(walls, condition)) {
    const Ghost<2>& ghost = walls.ghosts[relation.ghost];
    const Vec<2> wall = walls.wall_point(ghost);
    const double slope = dot(Vec<2>{2 + 5 * wall[1], -3 + 5 * wall[0]}, ghost.normal);
    double value = relation.wall * (condition == Condition::dirichlet ? field(wall) : slope);
    for (const auto& term : relation.terms()) {
      value += term.weight * field(walls.grid.centre(term.cell));
    }
    largest = std::max(largest, std::abs(value - field(walls.grid.centre(relation.cell))));
  }
  return largest;
}

Figure bilinear_figure() {
  const Walls<2> walls = sketch_walls(Scheme::hgc, 0.045);
  const auto clarity = [](const Ghost<2>& ghost) {
    return std::min(ghost.normal[0], ghost.normal[1]) > 0 ? std::min(ghost.alpha[0], ghost.alpha[1])
                                                          : 0;
  };
  const auto ghost =
      std::max_element(walls.ghosts.begin(), walls.ghosts.end(),
                       [&](const auto& a, const auto& b) { return clarity(a) < clarity(b); });
  Panel panel = sketch_panel(
      fmt::format(R"($\alpha_x = {:.3f}$, $\alpha_y = {:.3f}$)", ghost->alpha[0], ghost->alpha[1]),
      walls, {ghost->cell, {ghost->cell[0] + 2, ghost->cell[1] + 2}});
  add_stencil(panel, walls, ghost - walls.ghosts.begin());

  const Weights<2> weights = dirichlet_weights(*ghost);
  const double cell = ghost->span[0];
  Layer names{Mark::texts};
  for (int c = 0; c < 4; ++c) {
    const Vec<2> at = walls.grid.centre(ghost->corner(c));
    names.add(at[0], at[1] + (c < 2 ? -0.16 : 0.16) * cell,
              c == 0 ? "$G$" : fmt::format("$P_{}$: ${:.3f}$", c, weights.corner[c]));
  }
  const Vec<2> wall = walls.wall_point(*ghost);
  names.add(wall[0] + 0.33 * cell, wall[1] - 0.03 * cell,
            fmt::format("$S$: ${:.3f}$", weights.wall));
  const Vec<2> tip = wall + 0.58 * cell * ghost->normal;
  names.add(tip[0], tip[1], R"($\hat{n}$)");
  panel.layers.push_back(names);
  return {"figure_4", "Figure 4. One HGC stencil, with the Dirichlet weight of each point.",
          3,          1.05,
          false,      {panel}};
}

void write_bilinear(Section& section) {
  section.add(
      Paragraph{"The closed forms must return a bilinear field exactly. The errors are the largest "
                "over all HGC ghosts of the paper's cylinder grid, for 1 + 2x − 3y + 5xy."});
  const Walls<2> walls = walls_of(cylinder_job(false, 100, Scheme::hgc));
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const double error = bilinear_error(walls, condition);
    section.add(word_claim(condition == Condition::dirichlet ? "Dirichlet wall" : "Neumann wall",
                           "exact for a bilinear field", fmt::format("error {:.1e}", error),
                           error < 1e-12));
  }
  Figure figure = bilinear_figure();
  for (Layer& layer : figure.panels[0].layers) layer.label.clear();
  section.add(figure);
}

}  // namespace

Item bilinear_item() {
  return {"figure-4", "Figure 4: the bilinear stencil", nullptr, write_bilinear};
}

}  // namespace ghostcell
