#include "recon/src/ghosts.hpp"

#include <algorithm>
#include <unordered_map>

#include "recon/src/levels.hpp"
#include "recon/src/own_rows.hpp"
#include "recon/src/schemes/built_in.hpp"
#include "recon/src/stencils.hpp"

namespace ghostcell::detail {
namespace {

/// The alpha that the paper gives as stable for every discretisation.
constexpr double stable_alpha = 0.5;

/// The ghosts of one attempt, and the cells that made it fail.
template <int Dim>
struct Attempt {
  NearCells<Dim>& near;
  const WallScheme& scheme;
  Walls<Dim>& walls;
  bool stores_rows = has_own_rows<Dim>(scheme);
  std::vector<Fallback<Dim>> fallbacks{};
  // These give way all at once, so that no order matters.
  std::vector<NearCell<Dim>*> failed{};
  std::vector<NearCell<Dim>*> failed_own_rows{};
  std::vector<NearCell<Dim>*> solid_read{};

  bool succeeded() const { return failed.empty() && failed_own_rows.empty(); }

  void add_closed_form(const Ghost<Dim>& ghost) {
    walls.ghosts.push_back(ghost);
    if (!stores_rows) return;
    walls.rows.push_back(
        {closed_form_row(ghost, Condition::dirichlet), closed_form_row(ghost, Condition::neumann)});
  }

  /// The bilinear stencil stands in for a scheme's own rows only where it is stable.
  static bool can_stand_in(const Ghost<Dim>& ghost) {
    return *std::max_element(ghost.alpha.begin(), ghost.alpha.end()) <= stable_alpha;
  }

  void add_paper_ghost(NearCell<Dim>& cell, double limit) {
    const std::optional<Ghost<Dim>> ghost = paper_stencil(near, cell, limit);
    std::optional<SchemeRows<Dim>> rows;
    if (ghost && stores_rows && !cell.bilinear) rows = own_rows(near, scheme, *ghost);
    if (cell.tag == Tag::solid) cell.tag = Tag::ghost;
    cell.has_own_rows = rows.has_value();
    if (!ghost || (stores_rows && !rows && !can_stand_in(*ghost))) return failed.push_back(&cell);

    const auto note_read = [&](const Index<Dim>& index) {
      if (near.at(index)->tag == Tag::solid) solid_read.push_back(near.at(index));
    };
    for_each_dependency(*ghost, note_read);
    if (!rows) {
      if (stores_rows) report(Fallback<Dim>::bilinear_stencil, *ghost);
      return add_closed_form(*ghost);
    }
    for_each_dependency(*rows, note_read);
    for (const SurfaceTerm<Dim>& term : rows->surface) note_read(term.cell);
    walls.ghosts.push_back(*ghost);
    walls.rows.push_back(std::move(*rows));
  }

  void add_line_ghost(NearCell<Dim>& cell, double limit) {
    const auto line = line_stencil(near, cell, std::min(limit, stable_alpha));
    if (!line) return;
    cell.tag = Tag::ghost;
    add_closed_form(line->ghost);
    if (cell.exposure == Exposure::conflicting) return;  // its faces are reported instead
    report(line->moved_wall ? Fallback<Dim>::moved_wall : Fallback<Dim>::line_stencil, line->ghost);
  }

  void report(typename Fallback<Dim>::Kind kind, const Ghost<Dim>& ghost) {
    fallbacks.push_back({kind, ghost.body, near.grid().centre(ghost.cell), 0});
  }

  /// A solid cell that a stencil reads becomes a ghost too. It is none of the scheme's own, so
  /// it need not share a large alpha, which would magnify errors from ghost to ghost.
  void add_cells_read(double limit) {
    while (!solid_read.empty()) {
      NearCell<Dim>& cell = *solid_read.back();
      solid_read.pop_back();
      if (cell.tag == Tag::solid) add_paper_ghost(cell, std::min(limit, stable_alpha));
    }
  }

  void add_first_layer(double limit) {
    for (NearCell<Dim>* cell : near.sorted()) {
      if (cell->tag == Tag::fluid_side_ghost ||
          (cell->exposure == Exposure::nearest && !cell->demoted)) {
        add_paper_ghost(*cell, limit);
      } else if (cell->exposure != Exposure::hidden) {
        add_line_ghost(*cell, limit);
      }
    }
    add_cells_read(limit);
  }

  void add_second_layer(double limit) {
    for (NearCell<Dim>* cell : near.sorted()) {
      if (cell->tag != Tag::solid || !cell->inside) continue;
      const double deepest = 1.5 * normal_thickness(near.grid(), *cell) + near.solid().tolerance();
      if (-cell->wall.distance > deepest) continue;
      if (!cell->demoted && near.is_clear(*cell)) {
        add_paper_ghost(*cell, limit);
      } else {
        add_line_ghost(*cell, limit);
      }
    }
    add_cells_read(limit);
  }

  /// Whether the levels are those of the stored rows. A sweep needs none, and its ghosts are put in
  /// the order of the paper's stencils.
  bool orders_rows() const { return stores_rows && !scheme.swept; }

  /// A ghost gives way by one step: from its scheme's rows to the paper's, and then to a line.
  void fail(const Ghost<Dim>& ghost) {
    if (ghost.line_axis >= 0) return;
    NearCell<Dim>* cell = near.at(ghost.cell);
    (orders_rows() && cell->has_own_rows ? failed_own_rows : failed).push_back(cell);
  }

  void fail_bad_cycles(const std::vector<std::size_t>& block_begin) {
    for (std::size_t b = 0; b + 1 < block_begin.size(); ++b) {
      const std::size_t size = block_begin[b + 1] - block_begin[b];
      const std::span<Ghost<Dim>> block(&walls.ghosts[block_begin[b]], size);
      if (size == 1) continue;
      if (orders_rows() ? is_solvable_cycle(walls, block_begin[b], size)
                        : is_solvable_cycle<Dim>(near.grid(), block)) {
        block.front().block = static_cast<std::uint8_t>(size);
        continue;
      }
      const bool any_own = orders_rows() && std::ranges::any_of(block, [&](const auto& member) {
                             return member.line_axis < 0 && near.at(member.cell)->has_own_rows;
                           });
      for (const Ghost<Dim>& member : block) {
        if (!any_own || near.at(member.cell)->has_own_rows) fail(member);
      }
    }
  }

  /// Where weights exceed 1, as above alpha = 0.5, ghosts on long cells read each other in chains
  /// that would lift round-off to the size of the field, so those are broken.
  void fail_runaway_chains() {
    constexpr double largest_gain = 1e6;
    const Grid<Dim>& grid = near.grid();
    std::unordered_map<std::size_t, double> gains;
    for (int i = 0; i < std::ssize(walls.ghosts); ++i) {
      double gain = 0;
      for (const auto& term : ghost_row(walls, i, Condition::dirichlet).terms) {
        const auto read = gains.find(grid.number(grid.wrap(term.cell)));
        gain += std::abs(term.weight) * (read == gains.end() ? 1 : read->second);
      }
      if (gain > largest_gain) fail(walls.ghosts[i]);
      gains[grid.number(walls.ghosts[i].cell)] = gain > largest_gain ? 1 : gain;
    }
  }

  /// The cells whose values a ghost takes, and the fluid cells that take its value.
  std::vector<Index<Dim>> cells_coupled(std::size_t number) {
    const Ghost<Dim>& ghost = walls.ghosts[number];
    std::vector<Index<Dim>> cells;
    const auto add = [&](const Index<Dim>& cell) { cells.push_back(near.grid().wrap(cell)); };
    for_each_dependency(ghost, add);
    if (stores_rows) for_each_dependency(walls.rows[number], add);
    for (const Link link : all_links<Dim>()) {
      if (near.is_fluid(link.from(ghost.cell))) add(link.from(ghost.cell));
    }
    return cells;
  }

  /// The pressures of two regions are unrelated, so no ghost may carry one to the other.
  void fail_bridges() {
    const Grid<Dim>& grid = near.grid();
    std::unordered_map<std::size_t, int> served;
    for (bool spreading = true; spreading && succeeded();) {
      const std::size_t known = served.size();
      for (std::size_t i = 0; i < walls.ghosts.size(); ++i) {
        const Ghost<Dim>& ghost = walls.ghosts[i];
        for (const Index<Dim>& cell : cells_coupled(i)) {
          const auto read = served.find(grid.number(cell));
          const int region = read == served.end() ? walls.tags.region(cell) : read->second;
          if (region < 0) continue;
          if (served.emplace(grid.number(ghost.cell), region).first->second != region) fail(ghost);
        }
      }
      spreading = served.size() > known;
    }
  }
};

}  // namespace

template <int Dim>
bool try_ghosts(NearCells<Dim>& near, const WallScheme& scheme, int layers, Walls<Dim>& walls,
                std::vector<Fallback<Dim>>& fallbacks) {
  walls.ghosts.clear();
  walls.rows.clear();
  Attempt<Dim> attempt{near, scheme, walls};
  const double limit = std::min(scheme.alpha_limit.value_or(walls.method.alpha_limit), below_pole);
  attempt.add_first_layer(limit);
  if (layers > 1) attempt.add_second_layer(std::min(limit, stable_alpha));
  if (attempt.succeeded()) {
    Ordering ordering =
        sort_into_levels(near.grid(), walls.ghosts, walls.rows, attempt.orders_rows());
    walls.level_begin = std::move(ordering.level_begin);
    attempt.fail_bad_cycles(ordering.block_begin);
    if (!scheme.swept && (limit > stable_alpha || attempt.stores_rows))
      attempt.fail_runaway_chains();
  }
  if (walls.regions.size() > 1) attempt.fail_bridges();
  for (NearCell<Dim>* cell : attempt.failed) cell->demoted = true;
  for (NearCell<Dim>* cell : attempt.failed_own_rows) cell->bilinear = true;
  fallbacks = std::move(attempt.fallbacks);
  return attempt.succeeded();
}

template bool try_ghosts(NearCells<2>&, const WallScheme&, int, Walls<2>&,
                         std::vector<Fallback<2>>&);
template bool try_ghosts(NearCells<3>&, const WallScheme&, int, Walls<3>&,
                         std::vector<Fallback<3>>&);

}  // namespace ghostcell::detail
