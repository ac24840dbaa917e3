// The linear stability limit of any scheme, from the row that it gives at a wall along the grid.
#include <fmt/format.h>

#include "ghostcell/verify/alpha_max.hpp"
#include "verify/src/claims.hpp"
#include "verify/src/stability/spectrum.hpp"
#include "verify/src/study.hpp"

namespace ghostcell::verify {
namespace {

constexpr int wall_column = 8;
constexpr double alpha_pole = 0.999;

/// Unit cells, with a column of ghosts and fluid to its right.
class AlignedWall final : public Surroundings<2> {
 public:
  static constexpr Index<2> ghost_cell{wall_column, wall_column};

  const Grid<2>& grid() const override { return grid_; }
  bool is_fluid(const Index<2>& cell) const override {
    return grid_.holds(cell) && cell[0] > wall_column;
  }
  bool can_read(const Index<2>& cell) const override {
    return grid_.holds(cell) && cell[0] >= wall_column && cell != ghost_cell;
  }

 private:
  Grid<2> grid_{{uniform_axis(0, 24, 24), uniform_axis(0, 17, 17)}};
};

/// The ghost's weights on the fluid cells of its line, for a field that is uniform along the wall.
std::vector<double> line_weights(const WallScheme& scheme, double alpha) {
  const AlignedWall wall;
  const Ghost<2> ghost{
      AlignedWall::ghost_cell, {wall_column + 1, wall_column}, {1, 1}, {alpha, 0}, {1, 0}};
  const std::optional<SchemeRows<2>> rows =
      scheme.rows_2d ? scheme.rows_2d(ghost, wall) : std::nullopt;
  const GhostRow<2> row = rows ? rows->dirichlet : closed_form_row(ghost, Condition::dirichlet);
  std::vector<double> weights(wall.grid()[0].cells() - wall_column - 1);
  double own = 1;
  for (const auto& term : row.terms) {
    if (term.weight == 0) continue;
    if (!wall.can_read(term.cell)) return {NAN};
    if (wall.is_fluid(term.cell)) {
      weights[term.cell[0] - wall_column - 1] += term.weight;
    } else {
      own -= term.weight;
    }
  }
  for (double& weight : weights) weight /= own;
  return weights;
}

}  // namespace

double computed_alpha_max(Scheme scheme, double courant) {
  const auto stable = [&](double alpha) {
    const std::vector<double> weights = line_weights(wall_scheme(scheme), alpha);
    return !std::isnan(weights.front()) && Spectrum(line_advection(weights, alpha)).stable(courant);
  };
  // In steps, since the stable range need not be one piece.
  constexpr int steps = 25;
  for (int step = 1; step <= steps; ++step) {
    const double alpha = alpha_pole * step / steps;
    if (!stable(alpha)) return last_where(alpha - alpha_pole / steps, alpha, stable);
  }
  return 1;
}

void add_scheme_limit_studies(Catalogue& catalogue) {
  for (const NamedScheme& named : all_schemes(2)) {
    if (!named.has_own_rows) continue;
    catalogue.push_back(
        {"stability.limit." + named.name, [=](const Subject&, Findings& findings) {
           NamedValues limits;
           double difference = 0;
           for (const double courant : {0.5, 1.0, 1.7}) {
             const double limit = computed_alpha_max(named.scheme, courant);
             limits.emplace_back(fmt::format("courant_{}", courant), limit);
             if (!named.claims.stable_alpha) continue;
             difference = worse(difference, std::abs(limit - named.claims.stable_alpha(courant)));
           }
           findings.report("alpha_max", "from the eigenvalues, at a wall along the grid", limits);
           if (!named.claims.stable_alpha) return;
           findings.at_most("claim", "alpha_max from the eigenvalues against the scheme's own",
                            difference, 1e-4);
         }});
  }
}

}  // namespace ghostcell::verify
