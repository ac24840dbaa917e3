#include "recon/src/ghosts.hpp"

#include <algorithm>
#include <unordered_map>

#include "recon/src/levels.hpp"
#include "recon/src/relations.hpp"
#include "recon/src/schemes.hpp"
#include "recon/src/stencils.hpp"

namespace ghostcell::detail {
namespace {

/// The ghosts of one attempt, and the cells that made it fail.
template <int Dim>
struct Attempt {
  NearCells<Dim>& near;
  Scheme scheme;
  std::vector<Ghost<Dim>> ghosts{};
  std::vector<Fallback<Dim>> lines{};
  std::vector<NearCell<Dim>*> failed{};  // demoted all at once, so that no order matters
  std::vector<NearCell<Dim>*> solid_read{};

  void add_paper_ghost(NearCell<Dim>& cell, double limit) {
    const auto ghost = paper_stencil(near, cell, scheme, limit, solid_read);
    if (cell.tag == Tag::solid) cell.tag = Tag::ghost;
    if (ghost) {
      ghosts.push_back(*ghost);
    } else {
      failed.push_back(&cell);
    }
  }

  void add_line_ghost(NearCell<Dim>& cell, double limit) {
    const auto line = line_stencil(near, cell, std::min(limit, stable_alpha));
    if (!line) return;
    cell.tag = Tag::ghost;
    ghosts.push_back(line->ghost);
    if (cell.exposure == Exposure::conflicting) return;  // its faces are reported instead
    const auto kind = line->moved_wall ? Fallback<Dim>::moved_wall : Fallback<Dim>::line_stencil;
    lines.push_back({kind, line->ghost.body, near.grid().centre(cell.index), 0});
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

  void fail(const Ghost<Dim>& ghost) {
    if (ghost.line_axis < 0) failed.push_back(near.at(ghost.cell));
  }

  void fail_bad_cycles(const std::vector<std::size_t>& block_begin) {
    for (std::size_t b = 0; b + 1 < block_begin.size(); ++b) {
      const std::span<Ghost<Dim>> block(&ghosts[block_begin[b]],
                                        block_begin[b + 1] - block_begin[b]);
      if (block.size() == 1) continue;
      if (is_solvable_cycle<Dim>(near.grid(), block)) {
        block.front().block = static_cast<std::uint8_t>(block.size());
      } else {
        for (const Ghost<Dim>& member : block) fail(member);
      }
    }
  }

  /// Above alpha = 0.5 a weight exceeds 1. On long cells such ghosts read each other in chains
  /// that would lift round-off to the size of the field, so those are broken.
  void fail_runaway_chains() {
    constexpr double largest_gain = 1e6;
    const Grid<Dim>& grid = near.grid();
    std::unordered_map<std::size_t, double> gains;
    for (const Ghost<Dim>& ghost : ghosts) {
      const Weights<Dim> weights = dirichlet_weights(ghost);
      double gain = 0;
      for (int c = 1; c < stencil_corners<Dim>; ++c) {
        const auto read = gains.find(grid.number(grid.wrap(ghost.corner(c))));
        gain += std::abs(weights.corner[c]) * (read == gains.end() ? 1 : read->second);
      }
      if (gain > largest_gain) fail(ghost);
      gains[grid.number(ghost.cell)] = gain > largest_gain ? 1 : gain;
    }
  }

  /// The cells whose values a ghost takes, and the fluid cells that take its value.
  std::vector<Index<Dim>> cells_coupled(const Ghost<Dim>& ghost) {
    std::vector<Index<Dim>> cells = cells_read(near.grid(), scheme, ghost);
    for (const Link link : all_links<Dim>()) {
      if (near.is_fluid(link.from(ghost.cell))) cells.push_back(link.from(ghost.cell));
    }
    for (Index<Dim>& cell : cells) cell = near.grid().wrap(cell);
    return cells;
  }

  /// The pressures of two regions are unrelated, so no ghost may carry one to the other.
  void fail_bridges(const TagMap<Dim>& tags) {
    const Grid<Dim>& grid = near.grid();
    std::unordered_map<std::size_t, int> served;
    for (bool spreading = true; spreading && failed.empty();) {
      const std::size_t known = served.size();
      for (const Ghost<Dim>& ghost : ghosts) {
        for (const Index<Dim>& cell : cells_coupled(ghost)) {
          const auto read = served.find(grid.number(cell));
          const int region = read == served.end() ? tags.region(cell) : read->second;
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
bool try_ghosts(NearCells<Dim>& near, int layers, Walls<Dim>& walls,
                std::vector<Fallback<Dim>>& lines) {
  Attempt<Dim> attempt{near, walls.method.scheme};
  const double limit = scheme_rules(attempt.scheme).alpha_limit(walls.method);
  attempt.add_first_layer(limit);
  if (layers > 1) attempt.add_second_layer(std::min(limit, stable_alpha));
  if (attempt.failed.empty()) {
    Ordering ordering = sort_into_levels(near.grid(), attempt.ghosts);
    walls.level_begin = std::move(ordering.level_begin);
    attempt.fail_bad_cycles(ordering.block_begin);
    if (limit > stable_alpha && attempt.scheme != Scheme::image_point) {
      attempt.fail_runaway_chains();
    }
  }
  if (walls.regions.size() > 1) attempt.fail_bridges(walls.tags);
  for (NearCell<Dim>* cell : attempt.failed) cell->demoted = true;
  walls.ghosts = std::move(attempt.ghosts);
  lines = std::move(attempt.lines);
  return attempt.failed.empty();
}

template bool try_ghosts(NearCells<2>&, int, Walls<2>&, std::vector<Fallback<2>>&);
template bool try_ghosts(NearCells<3>&, int, Walls<3>&, std::vector<Fallback<3>>&);

}  // namespace ghostcell::detail
