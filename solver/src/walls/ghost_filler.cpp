#include "solver/src/walls/ghost_filler.hpp"

#include <numeric>

#include "solver/kernels/lookahead.hpp"

namespace ghostcell {

template <int Dim>
GhostFiller<Dim>::GhostFiller(const Mesh<Dim>& mesh, GhostFill kind)
    : walls_(mesh.walls),
      ranks_(mesh.layout.ranks),
      offsets_(mesh.grid(), mesh.layout),
      iterates_(kind == GhostFill::iterate || mesh.walls.swept) {
  if (iterates_) {
    plan_sweeps(mesh.layout, mesh.stencil_cells);
  } else {
    plan_levels(mesh.layout);
  }
}

template <int Dim>
void GhostFiller<Dim>::keep_ghost(std::size_t number) {
  ghosts_.push_back(walls_.ghosts[number]);
  numbers_.push_back(static_cast<int>(number));
}

template <int Dim>
void GhostFiller<Dim>::plan_levels(const Layout<Dim>& layout) {
  const std::vector<Transfers<Dim>> transfers = level_transfers(walls_, layout.decomposition);
  for (int level = 0; level < walls_.levels(); ++level) {
    Exchange before(layout, transfers[level]);
    if (rounds_.empty() || !before.idle()) rounds_.push_back({std::move(before), ghosts_.size()});
    for (std::size_t i = walls_.level_begin[level]; i < walls_.level_begin[level + 1];
         i += walls_.ghosts[i].block) {
      const std::vector<int> fillers = filling_ranks(walls_, layout.decomposition, i);
      if (std::ranges::count(fillers, ranks_.rank()) == 0) continue;
      for (int member = 0; member < walls_.ghosts[i].block; ++member) keep_ghost(i + member);
    }
    rounds_.back().end = ghosts_.size();
  }
}

template <int Dim>
void GhostFiller<Dim>::plan_sweeps(const Layout<Dim>& layout, const Transfers<Dim>& stencil_cells) {
  std::vector<std::size_t> grid_order(walls_.ghosts.size());
  std::iota(grid_order.begin(), grid_order.end(), 0);
  std::ranges::sort(grid_order, {},
                    [&](std::size_t i) { return walls_.grid.number(walls_.ghosts[i].cell); });
  for (const std::size_t i : grid_order) {
    if (layout.owned.contains(walls_.ghosts[i].cell)) keep_ghost(i);
  }
  if (ranks_.size() == 1) return;
  Transfers<Dim> transfers = halo_transfers(walls_.grid, layout.decomposition, ranks_.rank(), 1);
  std::ranges::copy(stencil_cells, std::back_inserter(transfers));
  full_halo_ = Exchange(layout, std::move(transfers));
}

template <int Dim>
GhostValues<Dim> GhostFiller<Dim>::zero_values(const std::vector<Condition>& conditions) const {
  GhostValues<Dim> values;
  for (const Ghost<Dim>& ghost : ghosts_) values.given.push_back({conditions[ghost.body], 0});
  store_rows(values,
             [&](int g) { return ghost_row(walls_, g, conditions[walls_.ghosts[g].body]); });
  return values;
}

template <int Dim>
GhostValues<Dim> GhostFiller<Dim>::pressure_values() const {
  GhostValues<Dim> values;
  values.given.assign(ghosts_.size(), {Condition::neumann, 0});
  store_rows(values, [&](int g) { return pressure_row(walls_, g); });
  return values;
}

template <int Dim>
void GhostFiller<Dim>::store_rows(GhostValues<Dim>& values,
                                  const std::function<GhostRow<Dim>(int)>& row_of) const {
  const auto step_of = [&](std::size_t i) {
    return FillStep<Dim>{ghosts_[i].cell, static_cast<int>(i), row_of(numbers_[i])};
  };
  if (iterates_) {
    for (std::size_t i = 0; i < ghosts_.size(); ++i) values.rows.add(step_of(i), offsets_);
    return;
  }
  if (walls_.rows.empty()) return;
  for (const Round& round : rounds_) {
    values.round_begin.push_back(values.rows.size());
    for (std::size_t first = round.begin; first < round.end; first += ghosts_[first].block) {
      std::vector<FillStep<Dim>> block(ghosts_[first].block);
      for (std::size_t k = 0; k < block.size(); ++k) block[k] = step_of(first + k);
      for (const FillStep<Dim>& step : eliminate_cycle(walls_.grid, std::move(block))) {
        values.rows.add(step, offsets_);
      }
    }
  }
  values.round_begin.push_back(values.rows.size());
}

template <int Dim>
void GhostFiller<Dim>::exchange(Exchange& plan, std::span<double* const> fields) {
  plan(fields);
  traffic_.messages += plan.messages_sent();
  traffic_.bytes += plan.values_sent() * static_cast<long>(fields.size() * sizeof(double));
}

/// A small 2D field stays in the cache, and a large one has few ghosts for its size.
template <int Dim>
void GhostFiller<Dim>::fetch_stencil(const double* field, std::size_t ghost) const {
  if constexpr (Dim == 3) {
    for (const int corner : {0, 1, 4, 5})  // one on each row
      prefetch(field + offsets_(ghosts_[ghost].corner(corner)));
  }
}

template <int Dim>
void GhostFiller<Dim>::fill(std::span<double* const> fields,
                            std::span<const GhostValues<Dim>* const> values) {
  if (walls_.ghosts.empty()) return;
  ++traffic_.fills;
  if (iterates_) return sweep(fields, values);
  ++traffic_.sweeps;
  for (std::size_t r = 0; r < rounds_.size(); ++r) {
    Round& round = rounds_[r];
    exchange(round.exchange, fields);
    constexpr std::size_t lead = 6;
    constexpr std::size_t cells_worth_a_ghost = 16;
    const int parts = parts_for((round.end - round.begin) * cells_worth_a_ghost);
    const int count = static_cast<int>(fields.size());
    split_among(std::min(parts, count), count, [&](int, Offset begin, Offset end) {
      for (Offset k = begin; k < end; ++k) {
        const GhostValues<Dim>& own = *values[k];
        if (walls_.rows.empty()) {
          fill_in_order(ghosts_, round.begin, round.end, offsets_.of(fields[k]),
                        [&](std::size_t i) {
                          fetch_stencil(fields[k], std::min(i + lead, round.end - 1));
                          return own.given[i];
                        });
        } else {
          own.rows.fill(fields[k], own.given.data(), own.round_begin[r], own.round_begin[r + 1]);
        }
      }
    });
  }
}

template <int Dim>
void GhostFiller<Dim>::sweep(std::span<double* const> fields,
                             std::span<const GhostValues<Dim>* const> values) {
  exchange(full_halo_, fields);
  std::array<double, 2> largest{};
  for (int done = 0; done < most_sweeps; ++done) {
    ++traffic_.sweeps;
    SweepChange change;
    for (std::size_t k = 0; k < fields.size(); ++k) {
      values[k]->rows.sweep(fields[k], values[k]->given.data(), change);
    }
    largest = {change.largest_change, change.largest_value};
    exchange(full_halo_, fields);
    ranks_.max(largest);
    if (SweepChange{largest[0], largest[1]}.within(sweep_tolerance)) return;
  }
  throw SolveFailed("the ghost sweeps did not converge: the last one changed a value by " +
                    std::to_string(largest[0] / largest[1]) + " of the largest");
}

template class GhostFiller<2>;
template class GhostFiller<3>;

}  // namespace ghostcell
