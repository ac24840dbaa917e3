#include "studies/run/accelerate/coarse_cases.hpp"

#include <algorithm>

#include "studies/case/refinement.hpp"
#include "studies/output/collective.hpp"

namespace ghostcell {
namespace {

/// What a grid must still have.
struct Resolution {
  double across_body = 0;  ///< cells
  int along_axis = 0;      ///< an axis that would have fewer keeps its cells
};

constexpr Resolution resolves_flow{10, 16};
/// Enough to carry the smooth part of an error.
constexpr Resolution resolves_errors{5, 8};

/// Each run of narrow cells is halved by itself, which keeps a mirror symmetry and the other cells.
Axis halved_axis(const Axis& axis, double widest) {
  constexpr int shortest_run = 4;
  const auto node = [&](int i) { return axis.nodes().begin() + i; };
  std::vector<double> nodes{axis.low()};
  for (int first = 0; first < axis.cells();) {
    int last = first;
    while (last < axis.cells() && axis.width(last) < widest) ++last;
    std::vector<double> run(node(first), node(std::max(last, first + 1) + 1));
    const int cells = static_cast<int>(run.size()) - 1;
    if (cells >= shortest_run) run = Refinement(cells, 0, 0.5).nodes(run);
    nodes.insert(nodes.end(), run.begin() + 1, run.end());
    first += cells;
  }
  return Axis(nodes, axis.periodic());
}

double narrowest_cell(const Axis& axis) {
  double narrowest = HUGE_VAL;
  for (int i = 0; i < axis.cells(); ++i) narrowest = std::min(narrowest, axis.width(i));
  return narrowest;
}

/// A body that runs out through a side may have any thickness inside.
double cells_across(const CaseBody& body, const Axis& axis, int a) {
  const double low = body.bounds.low[a];
  const double high = body.bounds.high[a];
  if (low <= axis.low() || high >= axis.high() || high <= low) return HUGE_VAL;
  return (high - low) / axis.width(axis.locate((low + high) / 2));
}

/// With half the cells wherever they are narrower than `widest`.
std::optional<Case> coarser_case(const Case& setup, const std::vector<int>& ranks_per_axis,
                                 Resolution least, double widest) {
  constexpr int least_per_rank = 6;  // more than a wall's stencil reaches
  Case coarse = setup;
  for (int a = 0; a < setup.dimensions; ++a) {
    coarse.ranks[a] = ranks_per_axis[a];
    const Axis halved = halved_axis(setup.axes[a], widest);
    if (halved.cells() < least.along_axis) continue;
    if (halved.cells() < least_per_rank * ranks_per_axis[a]) return {};
    for (const CaseBody& body : setup.bodies) {
      if (cells_across(body, halved, a) < 0.999 * least.across_body) return {};
    }
    coarse.spacing[a] *= narrowest_cell(halved) / narrowest_cell(setup.axes[a]);
    coarse.axes[a] = halved;
  }
  if (coarse.cells() == setup.cells()) return {};
  coarse.method = {};
  coarse.ghost_fill = GhostFill::levels;
  coarse.output = {};
  coarse.time.step.reset();
  return coarse;
}

}  // namespace

std::optional<Case> halved_case(const Case& setup, const std::vector<int>& ranks_per_axis) {
  if (coarsest_refine(setup) > 0.501) return {};
  return coarser_case(setup, ranks_per_axis, resolves_flow, HUGE_VAL);
}

std::optional<Case> next_level(const Case& finer, int level,
                               const std::vector<int>& ranks_per_axis) {
  // Eight steps at the usual Courant number cross some ten of the narrowest cells, and each further
  // level takes twice as many. The odd digits keep round-off from deciding on a cell.
  const double crossed = std::ldexp(10.007, level - 1);
  double narrowest = HUGE_VAL;
  for (const Axis& axis : finer.axes) narrowest = std::min(narrowest, narrowest_cell(axis));
  std::optional<Case> coarse =
      coarser_case(finer, ranks_per_axis, resolves_errors, crossed * narrowest);
  // Its widths jump, which wide stencils bear badly. A level leaves no trace in the result.
  if (coarse) coarse->order = 2;
  return coarse;
}

double coarsest_refine(const Case& setup) {
  constexpr double most_growth = 1.3;
  double least = 0;
  for (int a = 0; a < setup.dimensions; ++a) {
    const Axis& axis = setup.axes[a];
    if (axis.periodic() && axis.cells() < resolves_flow.along_axis / 2) continue;  // a mere span
    least = std::max(least, static_cast<double>(resolves_flow.along_axis) / axis.cells());
    for (int i = 2; i + 1 < axis.cells(); ++i) {
      const double growth = std::abs(std::log(axis.width(i) / axis.width(i - 1)));
      least = std::max(least, growth / std::log(most_growth));
    }
    for (const CaseBody& body : setup.bodies) {
      const double size = body.bounds.high[a] - body.bounds.low[a];
      if (size > 0) least = std::max(least, resolves_flow.across_body * setup.spacing[a] / size);
    }
  }
  return least;
}

double memory_with_shortcuts(const Case& setup) {
  constexpr double with_coarse_levels = 2.2;
  return (setup.time.accelerate ? with_coarse_levels : 1) * memory_estimate(setup);
}

bool forgets_its_start(const Case& setup) {
  const auto holds_velocity = [](const CaseSide& side) {
    return side.type == SideType::wall || side.type == SideType::inflow;
  };
  const auto holds_scalar = [](const auto& wall) {
    return wall.scalar.condition == Condition::dirichlet;
  };
  return !setup.has_motion() &&
         (!setup.bodies.empty() || std::ranges::any_of(setup.sides, holds_velocity)) &&
         (!setup.scalar || std::ranges::any_of(setup.sides, holds_scalar) ||
          std::ranges::any_of(setup.bodies, holds_scalar));
}

template <int Dim>
std::unique_ptr<Simulation<Dim>> coarse_simulation(const Case& coarse,
                                                   const Simulation<Dim>& fine) {
  try {
    Problem<Dim> problem;
    Walls<Dim> walls;
    on_all_ranks(fine.communicator(), [&] {
      problem = make_problem<Dim>(coarse);
      walls = case_walls(coarse, problem);
    });
    if (walls.regions.size() != fine.walls().regions.size()) return nullptr;
    return std::make_unique<Simulation<Dim>>(std::move(problem), std::move(walls),
                                             fine.communicator());
  } catch (const BadInput&) {
    return nullptr;
  } catch (const SolveFailed&) {
    return nullptr;
  }
}

template std::unique_ptr<Simulation<2>> coarse_simulation(const Case&, const Simulation<2>&);
template std::unique_ptr<Simulation<3>> coarse_simulation(const Case&, const Simulation<3>&);

}  // namespace ghostcell
