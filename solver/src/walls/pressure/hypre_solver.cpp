#include "solver/src/walls/pressure/hypre_solver.hpp"

#include <algorithm>
#include <map>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/walls/pressure/dense_inverse.hpp"

namespace ghostcell {
namespace {

int place_in_block(const CellBox<3>& block, const Index<3>& cell) {
  int place = 0;
  for (int a = 2; a >= 0; --a) place = place * block.extent(a) + cell[a] - block.begin[a];
  return place;
}

/// Numbers the cells rank by rank, as hypre wants its rows.
class RankNumbering {
 public:
  explicit RankNumbering(const Decomposition<3>& blocks) : blocks_(blocks), first_{0} {
    for (int rank = 0; rank < blocks.size(); ++rank) {
      first_.push_back(first_.back() + static_cast<std::int64_t>(blocks.box(rank).count()));
    }
  }
  std::int64_t first(int rank) const { return first_[rank]; }
  std::int64_t operator()(const Index<3>& cell) const {
    const int rank = blocks_.owner(cell);
    return first_[rank] + place_in_block(blocks_.box(rank), cell);
  }

 private:
  Decomposition<3> blocks_;
  std::vector<std::int64_t> first_;
};

/// Adds up terms of one cell, and leaves out those that cancel.
void append_row(const std::vector<WeightedCell>& terms, double scale, const RankNumbering& number,
                SparseRows& rows) {
  rows.lengths.push_back(0);
  for (auto term = terms.begin(); term != terms.end(); ++term) {
    const auto same = [&](const WeightedCell& other) { return other.cell == term->cell; };
    if (std::any_of(terms.begin(), term, same)) continue;
    double sum = 0;
    for (const WeightedCell& other : terms) sum += same(other) ? other.weight : 0;
    if (std::abs(sum) <= 1e-14 * std::abs(term->weight)) continue;
    rows.columns.push_back(number(term->cell));
    rows.values.push_back(scale * sum);
    ++rows.lengths.back();
  }
}

double box_diagonal(const BoxOperator& box, const Index<3>& cell) {
  return box[0].diagonal(cell[0]) + box[1].diagonal(cell[1]) + box[2].diagonal(cell[2]);
}

/// Minus the Laplacian in a fluid cell, with the diagonal first.
std::vector<WeightedCell> fluid_terms(const BoxOperator& box, const Index<3>& cell,
                                      const WallRow* row) {
  std::vector<WeightedCell> terms{{cell, box_diagonal(box, cell)}};
  for (int a = 0; a < 3; ++a) {
    for (const int direction : {-1, 1}) {
      Index<3> next = cell;
      next[a] = box[a].neighbour(cell[a], direction);
      if (next[a] >= 0) terms.push_back({next, -box[a].weight(cell[a], direction)});
    }
  }
  if (row != nullptr) {
    for (const WeightedCell& term : row->terms)
      terms.push_back({term.cell, -row->scale * term.weight});
  }
  return terms;
}

}  // namespace

HypreSolver::HypreSolver(const PressureEquations& equations, const RegionMap& region_of,
                         const PressureOptions& options, const Decomposition<3>& blocks,
                         const Communicator& ranks)
    : ranks_(ranks),
      owned_(blocks.box(ranks.rank())),
      source_(owned_.count()),
      phi_(owned_.count()) {
  find_sealed_cells(equations.sealed, region_of);
  multigrid_ = make_multigrid(assemble(equations, region_of, blocks), options, ranks);
  if (pins_.empty()) return;
  shape_defects(equations.sealed);
  find_sealed_responses();
}

void HypreSolver::find_sealed_cells(const std::vector<SealedRegion>& sealed,
                                    const RegionMap& region_of) {
  std::map<int, int> by_region;
  for (const SealedRegion& region : sealed) {
    by_region[region.region] = static_cast<int>(pins_.size());
    pins_.push_back(owned_.contains(region.first_cell) ? place_in_block(owned_, region.first_cell)
                                                       : -1);
  }
  for_each_cell(owned_, [&](const Index<3>& cell) {
    const auto found = by_region.find(region_of(cell));
    sealed_in_.push_back(found == by_region.end() ? -1 : found->second);
  });
}

void HypreSolver::shape_defects(const std::vector<SealedRegion>& sealed) {
  defect_ = row_scales_;
  if (sealed.front().wall_source.empty()) return;
  std::fill(defect_.begin(), defect_.end(), 0);
  for (const SealedRegion& region : sealed) {
    for (const WeightedCell& part : region.wall_source) {
      if (!owned_.contains(part.cell)) continue;
      const int place = place_in_block(owned_, part.cell);
      defect_[place] += part.weight * row_scales_[place];
    }
  }
}

/// Rows are fluxes, which keeps the matrix symmetric away from the walls.
SparseRows HypreSolver::assemble(const PressureEquations& equations, const RegionMap& region_of,
                                 const Decomposition<3>& blocks) {
  const BoxOperator& box = equations.box;
  const RankNumbering number(blocks);
  std::vector<const WallRow*> wall_rows(owned_.count());
  for (const WallRow& row : equations.rows) {
    if (owned_.contains(row.cell)) wall_rows[place_in_block(owned_, row.cell)] = &row;
  }
  SparseRows rows{number.first(ranks_.rank()), {}, {}, {}};
  for_each_cell(owned_, [&](const Index<3>& cell) {
    const int place = place_in_block(owned_, cell);
    const WallRow* row = wall_rows[place];
    const bool fluid = region_of(cell) >= 0;
    const double volume = box[0].widths[cell[0]] * box[1].widths[cell[1]] * box[2].widths[cell[2]];
    row_scales_.push_back(fluid ? -volume : 0);
    if (fluid) {
      std::vector<WeightedCell> terms = fluid_terms(box, cell, row);
      if (sealed_in_[place] >= 0 && pins_[sealed_in_[place]] == place) terms.front().weight *= 2;
      append_row(terms, volume, number, rows);
    } else {
      const auto terms = row != nullptr ? row->terms : std::vector<WeightedCell>{{cell, 1}};
      append_row(terms, volume * box_diagonal(box, cell), number, rows);
    }
  });
  return rows;
}

void HypreSolver::read_pins(std::span<double> values) const {
  for (std::size_t s = 0; s < pins_.size(); ++s) values[s] = pins_[s] < 0 ? 0 : phi_[pins_[s]];
  ranks_.sum(values);
}

void HypreSolver::find_sealed_responses() {
  const int regions = static_cast<int>(pins_.size());
  response_.resize(phi_.size());
  pin_values_.resize(whole_packs(regions));
  added_sources_.resize(regions);
  sources_from_pins_ = DenseMatrix(regions, regions);
  for (int s = 0; s < regions; ++s) {
    for (std::size_t i = 0; i < phi_.size(); ++i) source_[i] = sealed_in_[i] == s ? defect_[i] : 0;
    std::fill(phi_.begin(), phi_.end(), 0);
    multigrid_->solve(source_, phi_);
    read_pins(pin_values_);
    for (int r = 0; r < regions; ++r) sources_from_pins_[r][s] = pin_values_[r];
    for (std::size_t i = 0; i < phi_.size(); ++i) response_[i] += phi_[i];
  }
  if (!invert_in_place(regions, sources_from_pins_.rows())) {
    throw SolveFailed("the pressure of a sealed region is not determined; refine the grid there");
  }
}

void HypreSolver::solve(const BoxView& field) {
  std::size_t next = 0;
  double size = 0;
  for_each_cell(owned_, [&](const Index<3>& cell) {
    source_[next] = row_scales_[next] * field(cell);
    size += source_[next] * source_[next];
    ++next;
  });
  size = ranks_.sum(size);
  // Nothing to do, or the flow has diverged, which its own check reports.
  if (size == 0 || !std::isfinite(size)) return;

  std::fill(phi_.begin(), phi_.end(), 0);
  multigrid_->solve(source_, phi_);
  if (!pins_.empty()) {
    read_pins(pin_values_);
    const int regions = static_cast<int>(pins_.size());
    for (int s = 0; s < regions; ++s) {
      added_sources_[s] = dot_product(regions, sources_from_pins_[s], pin_values_.data());
    }
    for (std::size_t i = 0; i < phi_.size(); ++i) {
      if (sealed_in_[i] < 0) continue;
      source_[i] -= added_sources_[sealed_in_[i]] * defect_[i];
      phi_[i] -= added_sources_[sealed_in_[i]] * response_[i];
    }
    multigrid_->solve(source_, phi_);
  }
  next = 0;
  for_each_cell(owned_, [&](const Index<3>& cell) { field(cell) = phi_[next++]; });
}

}  // namespace ghostcell
