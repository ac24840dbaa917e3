#include "solver/src/ghost_filler.hpp"

#include <numeric>

namespace ghostcell {

template <int Dim>
GhostFiller<Dim>::GhostFiller(const Walls<Dim>& walls, const Layout<Dim>& layout, GhostFill kind)
    : walls_(walls),
      ranks_(layout.ranks),
      offsets_(walls.grid, layout),
      iterates_(kind == GhostFill::iterate || walls.method.scheme == Scheme::image_point) {
  if (iterates_) {
    plan_sweeps(layout);
  } else {
    plan_levels(layout);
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
void GhostFiller<Dim>::plan_sweeps(const Layout<Dim>& layout) {
  std::vector<std::size_t> grid_order(walls_.ghosts.size());
  std::iota(grid_order.begin(), grid_order.end(), 0);
  std::ranges::sort(grid_order, {},
                    [&](std::size_t i) { return walls_.grid.number(walls_.ghosts[i].cell); });
  for (const std::size_t i : grid_order) {
    if (layout.owned.contains(walls_.ghosts[i].cell)) keep_ghost(i);
  }
  if (ranks_.size() == 1) return;
  Transfers<Dim> transfers = halo_transfers(walls_.grid, layout.decomposition, ranks_.rank(), 1);
  std::ranges::copy(stencil_transfers(walls_, layout.decomposition), std::back_inserter(transfers));
  full_halo_ = Exchange(layout, std::move(transfers));
}

template <int Dim>
GhostValues<Dim> GhostFiller<Dim>::zero_values(const std::vector<Condition>& conditions) const {
  GhostValues<Dim> values;
  for (int i = 0; i < ghosts_.size(); ++i) {
    const Condition condition = conditions[ghosts_[i].body];
    values.given.push_back({condition, 0});
    if (!iterates_) continue;
    values.relations.push_back(ghost_relation(walls_, numbers_[i], condition));
    values.relations.back().ghost = i;
  }
  return values;
}

template <int Dim>
void GhostFiller<Dim>::exchange(Exchange& plan, std::span<double* const> fields) {
  plan(fields);
  traffic_.messages += plan.messages_sent();
  traffic_.bytes += plan.values_sent() * static_cast<long>(fields.size() * sizeof(double));
}

template <int Dim>
void GhostFiller<Dim>::fill(std::span<double* const> fields,
                            std::span<const GhostValues<Dim>* const> values) {
  if (walls_.ghosts.empty()) return;
  ++traffic_.fills;
  if (iterates_) return sweep(fields, values);
  ++traffic_.sweeps;
  for (Round& round : rounds_) {
    exchange(round.exchange, fields);
    constexpr std::size_t cells_worth_a_ghost = 16;
    const int parts = parts_for((round.end - round.begin) * cells_worth_a_ghost);
    const int count = static_cast<int>(fields.size());
    split_among(std::min(parts, count), count, [&](int, Offset begin, Offset end) {
      for (Offset k = begin; k < end; ++k) {
        fill_in_order(ghosts_, round.begin, round.end, offsets_.of(fields[k]),
                      [given = values[k]->given.data()](std::size_t i) { return given[i]; });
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
    largest = {};
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const SweepChange change = sweep_relations(values[k]->relations, offsets_.of(fields[k]),
                                                 [&](int i) { return values[k]->given[i].value; });
      largest = {std::max(largest[0], change.largest_change),
                 std::max(largest[1], change.largest_value)};
    }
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
