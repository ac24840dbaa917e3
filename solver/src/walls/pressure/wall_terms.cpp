#include "solver/src/walls/pressure/wall_terms.hpp"

#include <algorithm>
#include <tuple>

namespace ghostcell {

std::vector<WallTerm> source_terms(const PressureEquations& equations) {
  std::vector<WallTerm> terms;
  terms.reserve(equations.rows.size());
  int unknown = 0;
  for (const WallRow& row : equations.rows) terms.push_back({row.cell, unknown++, row.scale});
  const auto add_walls = [&](const SealedRegion& region) {
    double sum = 0;
    for (const WeightedCell& part : region.wall_source) sum += part.weight;
    const double scale = -equations.box[0].diagonal(region.wall_source.front().cell[0]) / sum;
    for (const WeightedCell& part : region.wall_source)
      terms.push_back({part.cell, unknown, scale * part.weight});
    ++unknown;
  };
  for (const SealedRegion& pocket : equations.pockets()) add_walls(pocket);
  if (equations.balances_box()) add_walls(equations.sealed.front());
  return terms;
}

std::vector<WallTerm> condition_terms(const PressureEquations& equations) {
  std::vector<WallTerm> terms;
  int unknown = 0;
  for (const WallRow& row : equations.rows) {
    for (const WeightedCell& term : row.terms) terms.push_back({term.cell, unknown, term.weight});
    ++unknown;
  }
  for (const SealedRegion& pocket : equations.pockets()) {
    terms.push_back({pocket.first_cell, unknown, 1});
    if (equations.box.sealed()) terms.push_back({equations.sealed.front().first_cell, unknown, -1});
    ++unknown;
  }
  return terms;
}

std::vector<bool> planes_with_walls(const PressureEquations& equations) {
  std::vector<bool> used(equations.box[0].cells());
  for (const WallTerm& term : source_terms(equations)) used[term.cell[0]] = true;
  for (const WallTerm& term : condition_terms(equations)) used[term.cell[0]] = true;
  return used;
}

CellMatrix::CellMatrix(std::vector<WallTerm> terms, const ChainPlanes& chain) {
  const std::span<const int> owned = chain.owned_x();
  std::erase_if(terms, [&](const WallTerm& term) {
    return owned.empty() || term.cell[0] < owned.front() || term.cell[0] > owned.back();
  });
  std::stable_sort(terms.begin(), terms.end(), [](const WallTerm& a, const WallTerm& b) {
    return std::tie(a.cell[0], a.cell[2], a.cell[1]) < std::tie(b.cell[0], b.cell[2], b.cell[1]);
  });
  for (const WallTerm& term : terms) {
    if (cells.empty() || cells.back()[0] != term.cell[0]) {
      planes.push_back({chain.place_of(term.cell[0]), static_cast<int>(cells.size()),
                        static_cast<int>(entries.size())});
    }
    if (cells.empty() || cells.back() != term.cell) cells.push_back(term.cell);
    planes.back().end_cell = static_cast<int>(cells.size());
    entries.push_back({planes.back().end_cell - 1, term.unknown, term.weight});
    planes.back().end_entry = static_cast<int>(entries.size());
  }
}

}  // namespace ghostcell
