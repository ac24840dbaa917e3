// One pass over the dependency levels against iterating to convergence.
#include <fmt/format.h>

#include "ghostcell/solver/stopwatch.hpp"
#include "verify/src/ordering/iterated_fill.hpp"
#include "verify/src/specimens.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

constexpr double fill_round_off = 1e-10;

template <int Dim>
std::vector<double> smooth_wall_data(const Walls<Dim>& walls, Condition condition) {
  std::vector<double> given;
  given.reserve(walls.ghosts.size());
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    given.push_back(wall_datum(walls, smooth_field<Dim>, condition, walls.wall_point(ghost)));
  }
  return given;
}

template <int Dim>
double ghost_difference(const Walls<Dim>& walls, const FieldView<Dim>& left,
                        const FieldView<Dim>& right) {
  double largest = 0;
  for (const Ghost<Dim>& ghost : walls.ghosts) {
    largest = worse(largest, std::abs(left(ghost.cell) - right(ghost.cell)));
  }
  return largest;
}

template <int Dim>
void compare_with_iteration(const Walls<Dim>& walls, Condition condition, Findings& findings) {
  const std::vector<double> given = smooth_wall_data(walls, condition);
  CellValues<Dim> direct = reconstructed(walls, smooth_field<Dim>, condition);
  CellValues<Dim> iterated = direct;
  IteratedFill<Dim> baseline(walls, condition, given);
  const bool has_levels = !walls.swept;
  double difference = baseline.residual(direct.view());
  NamedValues costs;
  for (const auto& [name, kind] : {std::pair{"gauss_seidel", Iteration::gauss_seidel},
                                   std::pair{"jacobi", Iteration::jacobi}}) {
    double sweeps = 0;
    const double seconds =
        best_seconds(2, [&, how = kind] { sweeps = baseline.fill(iterated.view(), how); });
    costs.emplace_back(fmt::format("{}_sweeps", name), sweeps);
    costs.emplace_back(fmt::format("{}_us", name), 1e6 * seconds);
    if (std::isnan(sweeps)) continue;  // the residual still shows whether the fill is right
    difference = worse(difference, ghost_difference(walls, direct.view(), iterated.view()));
  }
  if (has_levels) {
    const auto wall = [&](std::size_t i) { return WallValue{condition, given[i]}; };
    const std::vector<FillStep<Dim>> steps = fill_steps(walls, condition);
    const auto pass = [&] {
      if (walls.rows.empty())
        return fill_in_order(walls.ghosts, 0, given.size(), direct.view(), wall);
      fill_by_steps(walls, steps, direct.view(), [&](int i) { return given[i]; });
    };
    costs.emplace_back("one_pass_us", 1e6 * best_seconds(2, pass));
  }
  findings.at_most(name_of(condition),
                   fmt::format("{} against Gauss-Seidel, Jacobi and the ghosts' relations",
                               has_levels ? "one pass" : "the scheme's sweeps"),
                   difference, fill_round_off);
  findings.report(fmt::format("{}_cost", name_of(condition)), "a fill from zero", costs);
}

template <int Dim>
Walls<Dim> compare_fills(const Subject& subject, const Body<Dim>& body, const Method& method,
                         Findings& findings) {
  Walls<Dim> walls = subject.walls<Dim>(box_grid<Dim>(Dim == 2 ? 200 : 40), {body}, method);
  NamedValues counts{{"ghosts", walls.ghosts.size()}};
  if (!walls.swept) {
    counts.insert(counts.end(), {{"levels", walls.levels()}, {"cycles", walls.cycles()}});
  }
  findings.report("graph", "the dependencies", counts);
  for (const Condition condition : both_conditions) {
    compare_with_iteration(walls, condition, findings);
  }
  return walls;
}

template <int Dim>
void check_second_layer(const Walls<Dim>& walls, Findings& findings) {
  const double spacing = walls.grid[0].width(0);  // which is dn, as the cells are cubes
  int missing = 0;
  for_each_cell(walls.grid.box(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::solid) return;
    if (-walls.nearest_wall(walls.grid.centre(cell)).distance < 1.5 * spacing) ++missing;
  });
  findings.at_most("missing", "solid cells with psi < 1.5 dn that are not ghosts", missing, 0);
  const Vec<Dim> alpha = walls.alpha_max();
  findings.at_most("alpha", "largest alpha", *std::max_element(alpha.begin(), alpha.end()), 0.5);
}

/// The ghosts of the paper's Figure 2(a), whose wall rises to the right with the fluid above it.
void check_figure_2a(const Subject&, Findings& findings) {
  const std::vector<std::pair<Index<2>, int>> drawn{{{0, 2}, 1}, {{1, 3}, 1}, {{2, 3}, 2},
                                                    {{3, 3}, 3}, {{4, 4}, 1}, {{5, 4}, 2},
                                                    {{6, 5}, 1}, {{7, 5}, 2}, {{8, 5}, 3}};
  std::vector<Ghost<2>> ghosts;
  for (const auto& [cell, level] : drawn) {
    const bool at_edge = cell[0] == 0;  // the drawing has no cell to its left
    const Vec<2> normal = at_edge ? Vec<2>{0, 1} : Vec<2>{-0.28, 0.96};
    const Index<2> far{at_edge ? 0 : cell[0] - 1, cell[1] + 1};
    const Ghost<2> ghost{cell, far, {-1, 1}, {-0.3 * normal[0], 0.3 * normal[1]}, normal};
    ghosts.insert(ghosts.begin(), ghost);  // backwards, so that the given order is no help
  }
  const Grid<2> grid{{uniform_axis(0, 9, 9), uniform_axis(0, 7, 7)}};
  const std::vector<std::size_t> level_begin = order_by_levels(grid, ghosts);
  int as_drawn = 0;
  for (int level = 1; level < level_begin.size(); ++level) {
    for (std::size_t i = level_begin[level - 1]; i < level_begin[level]; ++i) {
      as_drawn += std::count(drawn.begin(), drawn.end(), std::pair{ghosts[i].cell, level});
    }
  }
  findings.at_least("levels", "ghosts in the level that the paper draws", as_drawn, drawn.size());
}

template <int Dim>
void add_fills_in(Catalogue& catalogue) {
  for (const Specimen<Dim>& specimen : curved_specimens<Dim>()) {
    for (const NamedScheme& named : all_schemes(Dim)) {
      catalogue.push_back({fmt::format("ordering.{}.{}", specimen.name, named.name),
                           [=](const Subject& subject, Findings& findings) {
                             compare_fills(subject, specimen.body, {named.scheme}, findings);
                           }});
    }
    catalogue.push_back({fmt::format("ordering.{}.second_layer", specimen.name),
                         [=](const Subject& subject, Findings& findings) {
                           check_second_layer(
                               compare_fills(subject, specimen.body, {.layers = 2}, findings),
                               findings);
                         }});
  }
}

}  // namespace

void add_ordering_studies(Catalogue& catalogue) {
  add_fills_in<2>(catalogue);
  add_fills_in<3>(catalogue);
  catalogue.push_back({"ordering.figure_2a", check_figure_2a});
}

}  // namespace ghostcell::verify
