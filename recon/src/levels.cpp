#include "recon/src/levels.hpp"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <numeric>
#include <string>
#include <unordered_map>

namespace ghostcell {
namespace detail {
namespace {

using DependencyGraph = boost::compressed_sparse_row_graph<boost::directedS>;

/// An edge leads from each ghost to each ghost that it reads.
template <int Dim>
DependencyGraph dependency_graph(const Grid<Dim>& grid, const std::vector<Ghost<Dim>>& ghosts,
                                 const SchemeRows<Dim>* rows) {
  std::unordered_map<std::size_t, std::size_t> ghost_at(ghosts.size());
  for (std::size_t i = 0; i < ghosts.size(); ++i) ghost_at[grid.number(ghosts[i].cell)] = i;
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  for (std::size_t i = 0; i < ghosts.size(); ++i) {
    const auto add_edge = [&](const Index<Dim>& cell) {
      if (!grid.holds(cell)) return;
      const auto read = ghost_at.find(grid.number(grid.wrap(cell)));
      if (read != ghost_at.end()) edges.emplace_back(i, read->second);
    };
    if (rows == nullptr) {
      for_each_dependency(ghosts[i], add_edge);
    } else {
      for_each_dependency(rows[i], add_edge);
    }
  }
  return {boost::edges_are_sorted, edges.begin(), edges.end(), ghosts.size()};
}

/// A stable sort in linear time, for keys below the number of items.
template <class Key>
void counting_sort(std::vector<std::size_t>& items, Key key) {
  std::vector<std::size_t> place(items.size() + 1);
  for (const std::size_t item : items) ++place[key(item) + 1];
  std::partial_sum(place.begin(), place.end(), place.begin());
  std::vector<std::size_t> sorted(items.size());
  for (const std::size_t item : items) sorted[place[key(item)]++] = item;
  items = std::move(sorted);
}

/// The places at which the key of the sorted items changes, then their count.
template <class Key>
std::vector<std::size_t> group_begins(const std::vector<std::size_t>& items, Key key) {
  std::vector<std::size_t> begins;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i == 0 || key(items[i]) != key(items[i - 1])) begins.push_back(i);
  }
  begins.push_back(items.size());
  return begins;
}

template <class Item>
void put_in_order(std::vector<Item>& items, const std::vector<std::size_t>& order) {
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const std::size_t item : order) sorted.push_back(std::move(items[item]));
  items = std::move(sorted);
}

}  // namespace

template <int Dim>
Ordering sort_into_levels(const Grid<Dim>& grid, std::vector<Ghost<Dim>>& ghosts,
                          std::vector<SchemeRows<Dim>>& rows, bool by_rows) {
  if (ghosts.empty()) return {{0}, {0}};
  const DependencyGraph graph = dependency_graph(grid, ghosts, by_rows ? rows.data() : nullptr);
  std::vector<std::size_t> component(ghosts.size());
  const auto component_map =
      boost::make_iterator_property_map(component.begin(), get(boost::vertex_index, graph));
  std::vector<std::size_t> level(boost::strong_components(graph, component_map));
  const auto component_of = [&](std::size_t ghost) { return component[ghost]; };
  const auto level_of = [&](std::size_t ghost) { return level[component[ghost]]; };

  // Tarjan's algorithm numbers each component after all those that it reads.
  std::vector<std::size_t> order(ghosts.size());
  std::iota(order.begin(), order.end(), 0);
  counting_sort(order, component_of);
  for (const std::size_t ghost : order) {
    for (const auto read : boost::make_iterator_range(boost::adjacent_vertices(ghost, graph))) {
      if (component[read] == component[ghost]) continue;
      level[component[ghost]] = std::max(level_of(ghost), level_of(read) + 1);
    }
  }
  counting_sort(order, level_of);

  put_in_order(ghosts, order);
  if (!rows.empty()) put_in_order(rows, order);
  return {group_begins(order, level_of), group_begins(order, component_of)};
}

template Ordering sort_into_levels(const Grid<2>&, std::vector<Ghost<2>>&,
                                   std::vector<SchemeRows<2>>&, bool);
template Ordering sort_into_levels(const Grid<3>&, std::vector<Ghost<3>>&,
                                   std::vector<SchemeRows<3>>&, bool);

}  // namespace detail

template <int Dim>
std::vector<std::size_t> order_by_levels(const Grid<Dim>& grid, std::vector<Ghost<Dim>>& ghosts) {
  std::vector<SchemeRows<Dim>> no_rows;
  detail::Ordering ordering = detail::sort_into_levels(grid, ghosts, no_rows, false);
  for (std::size_t b = 0; b + 1 < ordering.block_begin.size(); ++b) {
    const std::size_t end = ordering.block_begin[b + 1];
    const std::size_t size = end - ordering.block_begin[b];
    if (size > largest_cycle) {
      throw BadInput(std::to_string(size) + " ghosts depend on each other in one cycle; at most " +
                     std::to_string(largest_cycle) + " can be solved together");
    }
    for (std::size_t i = end - size; i < end; ++i) ghosts[i].block = 1;
    ghosts[end - size].block = static_cast<std::uint8_t>(size);
  }
  return std::move(ordering.level_begin);
}

template std::vector<std::size_t> order_by_levels(const Grid<2>&, std::vector<Ghost<2>>&);
template std::vector<std::size_t> order_by_levels(const Grid<3>&, std::vector<Ghost<3>>&);

}  // namespace ghostcell
