// The tag map, and the connected parts of the fluid in it.
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "recon/src/tagging.hpp"

namespace ghostcell::detail {
namespace {

using RunSets = boost::disjoint_sets_with_storage<>;

/// The first cell of each row along x.
template <int Dim>
CellBox<Dim> row_starts(const Grid<Dim>& grid) {
  CellBox<Dim> starts = grid.box();
  starts.end[0] = 1;
  return starts;
}

/// A cell that is not near a wall lies on the same side of it as its neighbours do.
template <int Dim>
void append_row(std::span<NearCell<Dim>* const> known, bool starts_inside, TagMap<Dim>& tags) {
  int end = 0;
  bool inside = starts_inside;
  const auto extend = [&](int to, Tag tag, bool parted) {
    if (to == end) return;
    if (end == 0 || parted || tags.runs.back().tag != tag) tags.runs.push_back({to, tag});
    tags.runs.back().end = end = to;
  };
  for (const NearCell<Dim>* cell : known) {
    extend(cell->index[0], inside ? Tag::solid : Tag::fluid, false);
    extend(cell->index[0] + 1, cell->tag, cell->cut({0, -1}));
    inside = cell->inside;
  }
  extend(tags.shape[0], inside ? Tag::solid : Tag::fluid, false);
}

template <int Dim>
TagMap<Dim> tag_runs(NearCells<Dim>& near) {
  const Grid<Dim>& grid = near.grid();
  const std::vector<NearCell<Dim>*> cells = near.sorted();
  TagMap<Dim> tags{grid.box().end, {}, {}};
  std::vector<bool> starts_inside;
  auto next = cells.begin();
  for_each_cell(row_starts(grid), [&](const Index<Dim>& start) {
    const std::size_t row = starts_inside.size();
    const auto first = next;
    while (next != cells.end() && row_number(grid, (*next)->index) == row) ++next;
    if (first != next) {
      starts_inside.push_back((*first)->inside);
    } else if (row == 0) {
      starts_inside.push_back(near.solid().holds(near.solid().nearest(grid.centre(start))));
    } else {
      const Link back{start[1] > 0 ? 1 : Dim - 1, -1};
      starts_inside.push_back(starts_inside[row_number(grid, back.from(start))]);
    }
    tags.row_begin.push_back(tags.runs.size());
    append_row<Dim>({first, next}, starts_inside.back(), tags);
  });
  return tags;
}

template <int Dim>
bool is_cut(NearCells<Dim>& near, const Index<Dim>& cell, Link link) {
  const NearCell<Dim>* known = near.find(cell);
  return known != nullptr && known->cut(link);
}

/// Joins the fluid runs of one row with those of the next row along `link` that they touch.
template <int Dim>
void join_rows(NearCells<Dim>& near, const TagMap<Dim>& tags, Index<Dim> cell, Link link,
               RunSets& sets) {
  const Grid<Dim>& grid = near.grid();
  if (!grid.holds(link.from(cell))) return;
  std::size_t here = tags.row_begin[row_number(grid, cell)];
  std::size_t there = tags.row_begin[row_number(grid, grid.wrap(link.from(cell)))];
  while (cell[0] < tags.shape[0]) {
    const int end = std::min(tags.runs[here].end, tags.runs[there].end);
    if (tags.runs[here].tag == Tag::fluid && tags.runs[there].tag == Tag::fluid) {
      while (cell[0] < end && is_cut(near, cell, link)) ++cell[0];
      if (cell[0] < end) sets.union_set(here, there);
    }
    cell[0] = end;
    if (tags.runs[here].end == end) ++here;
    if (tags.runs[there].end == end) ++there;
  }
}

template <int Dim>
RunSets connect_runs(NearCells<Dim>& near, const TagMap<Dim>& tags) {
  const Grid<Dim>& grid = near.grid();
  RunSets sets(tags.runs.size());
  for_each_cell(row_starts(grid), [&](const Index<Dim>& start) {
    for (int a = 1; a < Dim; ++a) join_rows(near, tags, start, {a, 1}, sets);
    const Link back{0, -1};
    if (!grid[0].periodic() || is_cut(near, start, back)) return;
    const auto& first = tags.run(start);
    const auto& last = tags.run(grid.wrap(back.from(start)));
    if (first.tag == Tag::fluid && last.tag == Tag::fluid) {
      sets.union_set(&first - tags.runs.data(), &last - tags.runs.data());
    }
  });
  return sets;
}

template <int Dim>
void add_run(const Grid<Dim>& grid, const Index<Dim>& first, int end, Region<Dim>& region) {
  region.cells += end - first[0];
  for (int a = 0; a < Dim; ++a) {
    if (grid[a].periodic()) continue;
    if (first[a] == 0) region.touches[2 * a] = true;
    if ((a == 0 ? end : first[a] + 1) == grid[a].cells()) region.touches[2 * a + 1] = true;
  }
}

}  // namespace

template <int Dim>
void map_tags(NearCells<Dim>& near, TagMap<Dim>& tags, std::vector<Region<Dim>>& regions) {
  tags = tag_runs(near);
  RunSets sets = connect_runs(near, tags);
  regions.clear();
  std::size_t run = 0;
  for_each_cell(row_starts(near.grid()), [&](Index<Dim> cell) {
    for (; cell[0] < tags.shape[0]; cell[0] = tags.runs[run++].end) {
      if (tags.runs[run].tag != Tag::fluid) continue;
      int& region = tags.runs[sets.find_set(run)].region;
      if (region < 0) {
        region = static_cast<int>(regions.size());
        regions.push_back({0, cell, {}});
      }
      tags.runs[run].region = region;
      add_run(near.grid(), cell, tags.runs[run].end, regions[region]);
    }
  });
}

template void map_tags(NearCells<2>&, TagMap<2>&, std::vector<Region<2>>&);
template void map_tags(NearCells<3>&, TagMap<3>&, std::vector<Region<3>>&);

}  // namespace ghostcell::detail
