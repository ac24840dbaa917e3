#include <fmt/format.h>

#include <algorithm>

#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/sketches.hpp"

namespace ghostcell {
namespace {

double larger_alpha(const Ghost<2>& ghost) { return std::max(ghost.alpha[0], ghost.alpha[1]); }

/// The classical ghost with the largest alpha, where the wall runs well across the grid lines.
Ghost<2> hardest_ghost(const Walls<2>& classical) {
  const auto hardness = [](const Ghost<2>& ghost) {
    return std::min(ghost.normal[0], ghost.normal[1]) > 0.35 ? larger_alpha(ghost) : 0;
  };
  return *std::max_element(classical.ghosts.begin(), classical.ghosts.end(),
                           [&](const auto& a, const auto& b) { return hardness(a) < hardness(b); });
}

int ghost_nearest_to(const Walls<2>& walls, const Vec<2>& point) {
  const auto distance = [&](const Ghost<2>& ghost) {
    return norm(walls.wall_point(ghost) - point);
  };
  return std::min_element(walls.ghosts.begin(), walls.ghosts.end(),
                          [&](const auto& a, const auto& b) { return distance(a) < distance(b); }) -
         walls.ghosts.begin();
}

void write_strategies(Section& section) {
  section.add(
      Paragraph{"The stencil that each scheme builds for the same piece of wall, where a classical "
                "ghost lies deepest in the solid. The paper draws the first three. The claims are "
                "checked on every ghost of its cylinder grid."});
  constexpr double spacing = 0.045;
  const Walls<2> classical = sketch_walls(Scheme::cgc, spacing);
  const Ghost<2> hardest = hardest_ghost(classical);
  const CellBox<2> cells{{hardest.cell[0] - 1, hardest.cell[1] - 1},
                         {hardest.cell[0] + 3, hardest.cell[1] + 3}};
  Figure figure{"figure_3",
                "Figure 3. The solid is grey. α is the distance from the ghost to the wall along "
                "an axis, over the width of the stencil.",
                4, 1.15, true};
  for (const Scheme scheme : {Scheme::image_point, Scheme::cgc, Scheme::hgc, Scheme::cgc_es}) {
    const Walls<2> walls = sketch_walls(scheme, spacing);
    const int ghost = ghost_nearest_to(walls, classical.wall_point(hardest));
    Panel panel = sketch_panel(scheme_label(scheme), walls, cells);
    if (scheme != Scheme::image_point) {
      panel.title += fmt::format(R"(, $\alpha = {:.2f}$)", larger_alpha(walls.ghosts[ghost]));
    }
    add_stencil(panel, walls, ghost);
    figure.panels.push_back(panel);
  }
  letter_panels(figure);
  section.add(figure);

  const double limit =
      published("paper", "advection", 0, "alpha_limit").value_or(Published{}).value;
  for (const Scheme scheme : {Scheme::cgc, Scheme::hgc}) {
    const Walls<2> walls = walls_of(cylinder_job(false, 100, scheme));
    const double alpha = std::max(walls.alpha_max()[0], walls.alpha_max()[1]);
    const int reach = stencil_reach(walls);
    const bool hybrid = scheme == Scheme::hgc;
    section.add(word_claim(
        scheme_label(scheme),
        fmt::format("nearest neighbours, α {} {}", hybrid ? "below" : "can exceed", limit),
        fmt::format("reaches {} cell, α up to {:.3f}", reach, alpha),
        reach == 1 && (alpha <= limit) == hybrid));
  }
}

}  // namespace

Item strategies_item() {
  return {"figure-3", "Figure 3: the strategies' stencils", nullptr, write_strategies};
}

}  // namespace ghostcell
