#include "recon/src/shapes/contour.hpp"

#include <map>
#include <sstream>

namespace ghostcell::shapes {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION  // or each input would take seconds
constexpr double usual_lattice_nodes = 1 << 8;
constexpr double most_lattice_nodes = 1 << 12;
#else
constexpr double usual_lattice_nodes = 1 << 18;
constexpr double most_lattice_nodes = 1 << 24;
#endif
constexpr std::size_t most_wall_crossings = 2'000'000;

/// Symmetric about the middle of the box, and otherwise on no round number, where a corner may be.
template <int Dim>
Lattice<Dim> lattice_over(const Bounds<Dim>& box, double widest_step) {
  const Vec<Dim> size = box.high - box.low;
  const auto cells_along = [&](int a, double step) {
    return 2 * std::max(8.0, std::ceil(size[a] / step / 2));
  };
  double step = std::ranges::max(size);
  for (;; step /= 1.05) {
    double count = 1;
    for (int a = 0; a < Dim; ++a) count *= cells_along(a, step);
    if (count >= (step > widest_step ? most_lattice_nodes : usual_lattice_nodes)) break;
  }
  Lattice<Dim> lattice;
  for (int a = 0; a < Dim; ++a) {
    const double cells = cells_along(a, step);
    lattice.nodes.end[a] = static_cast<int>(cells) + 2;
    lattice.step[a] = size[a] / (cells - std::numbers::inv_pi / (a + 1));
    lattice.origin[a] = (box.low[a] + box.high[a] - (cells + 1) * lattice.step[a]) / 2;
  }
  return lattice;
}

/// Returns the box round the nodes that are inside.
template <int Dim>
Bounds<Dim> mark_inside(Lattice<Dim>& lattice, const LevelFunction<Dim>& function,
                        const Bounds<Dim>& bounds) {
  Bounds<Dim> found = empty_bounds<Dim>();
  lattice.inside.reserve(lattice.nodes.count());
  for_each_cell(lattice.nodes, [&](const Index<Dim>& node) {
    const Vec<Dim> x = lattice.point(node);
    bool within = true;
    for (int a = 0; a < Dim; ++a) within = within && x[a] > bounds.low[a] && x[a] < bounds.high[a];
    const double value = within ? function(x) : 1;
    if (std::isnan(value)) {
      std::ostringstream place;
      for (int a = 0; a < Dim; ++a) place << (a == 0 ? "(" : ", ") << x[a];
      throw BadInput("it is not a number at " + place.str() + "); mend it, or narrow the bounds");
    }
    lattice.inside.push_back(value < 0);
    if (value < 0) enclose(found, x);
  });
  return found;
}

/// Where an edge of the lattice crosses the wall. The normal is zero at a corner.
template <int Dim>
struct EdgeCrossing {
  Vec<Dim> point;
  Vec<Dim> normal;
};

/// The point of a lattice cell in which its pieces meet: where the most different of its tangent
/// planes do, if the wall follows them that far.
template <int Dim>
Vec<Dim> cell_vertex(const LevelSet<Dim>& level, const std::vector<EdgeCrossing<Dim>>& crossings) {
  Vec<Dim> mean;
  for (const EdgeCrossing<Dim>& crossing : crossings) mean += crossing.point / crossings.size();
  const auto wall_leads_to = [&](const Vec<Dim>& vertex) {
    const double cells = norm(vertex - mean) / level.cell();
    return !(cells >= 0.5) ||
           (cells < 20 && std::ranges::all_of(crossings, [&](const auto& crossing) {
              const Vec<Dim> way = vertex - crossing.point;
              const double slack = 0.1 * level.cell();
              return norm(crossing.normal) == 0 ||
                     level.height(crossing.point + 0.8 * way, crossing.normal, slack / 16,
                                  1.01 * slack);
            }));
  };
  std::vector<Vec<Dim>> meetings{mean};  // of no plane, of one, of two, ...
  PerAxis<Vec<Dim>, Dim> fixed{};        // the directions in which the vertex may no longer move
  for (int plane = 0; plane < Dim; ++plane) {
    const Vec<Dim> vertex = meetings.back();
    Vec<Dim> way;
    Vec<Dim> next;
    for (const EdgeCrossing<Dim>& crossing : crossings) {
      Vec<Dim> free = crossing.normal;
      for (const Vec<Dim>& direction : fixed) free -= dot(free, direction) * direction;
      const bool wedge = plane == 1 && dot(crossing.normal, fixed[0]) < 0;
      if (norm(free) < std::max(wedge ? 0.02 : 0.1, norm(way) + 1e-6)) continue;
      way = free;
      next = vertex + dot(crossing.point - vertex, crossing.normal) / dot(free, free) * free;
    }
    if (norm(way) == 0) break;
    meetings.push_back(next);
    fixed[plane] = normalised(way);
  }
  while (!wall_leads_to(meetings.back())) meetings.pop_back();
  return meetings.back();
}

/// The cells round an edge from `node` along `axis`, anticlockwise about it.
template <int Dim>
PerAxis<Index<Dim>, 2 * (Dim - 1)> cells_round(const Index<Dim>& node, int axis) {
  PerAxis<Index<Dim>, 2 * (Dim - 1)> cells;
  cells.fill(node);
  if constexpr (Dim == 2) {
    --cells[axis][1 - axis];
  } else {
    for (const int c : {1, 2}) --cells[c][(axis + 1) % 3];
    for (const int c : {2, 3}) --cells[c][(axis + 2) % 3];
  }
  return cells;
}

struct LatticeEdge {
  int axis = 0;
  bool leaves = false;  ///< its lower end is the one inside
};

template <int Dim>
std::vector<std::pair<Index<Dim>, LatticeEdge>> crossed_edges(const Lattice<Dim>& lattice) {
  const auto inside = packed_view(lattice.inside.data(), lattice.nodes);
  const std::size_t most = std::min(most_wall_crossings, lattice.nodes.count() / 2);
  std::vector<std::pair<Index<Dim>, LatticeEdge>> edges;
  for_each_cell(lattice.nodes, [&](const Index<Dim>& node) {
    for (int a = 0; a < Dim; ++a) {
      Index<Dim> next = node;
      if (++next[a] == lattice.nodes.end[a] || inside(node) == inside(next)) continue;
      if (edges.size() == most) throw BadInput("it changes sign too often to describe a wall");
      edges.push_back({node, {a, inside(node) != 0}});
    }
  });
  return edges;
}

template <int Dim>
bool border_is_outside(const Lattice<Dim>& lattice, const Bounds<Dim>& inside) {
  for (int a = 0; a < Dim; ++a) {
    const double first = (inside.low[a] - lattice.origin[a]) / lattice.step[a];
    const double last = (inside.high[a] - lattice.origin[a]) / lattice.step[a];
    if (!(first <= last) || first < 0.5 || last > lattice.nodes.end[a] - 1.5) return false;
  }
  return true;
}

}  // namespace

template <int Dim>
Lattice<Dim> sample_signs(const LevelFunction<Dim>& function, const Bounds<Dim>& bounds,
                          double widest_step) {
  Lattice<Dim> wide = lattice_over(bounds, widest_step);
  Bounds<Dim> found = mark_inside(wide, function, bounds);
  if (!(found.low[0] <= found.high[0])) {
    throw BadInput(
        "it is negative nowhere within the bounds. It must be below zero inside the shape, so "
        "write a < b as a - b; and the bounds must fit the shape roughly");
  }
  double share = 1;
  for (int a = 0; a < Dim; ++a) {
    found.low[a] = std::max(bounds.low[a], found.low[a] - 3 * wide.step[a]);
    found.high[a] = std::min(bounds.high[a], found.high[a] + 3 * wide.step[a]);
    share *= (found.high[a] - found.low[a]) / (bounds.high[a] - bounds.low[a]);
  }
  if (share > 0.5) return wide;
  Lattice<Dim> close = lattice_over(found, widest_step);
  return border_is_outside(close, mark_inside(close, function, bounds)) ? close : wide;
}

template <int Dim>
Contour<Dim> trace_contour(const LevelSet<Dim>& level, const Lattice<Dim>& lattice) {
  const auto edges = crossed_edges(lattice);
  Contour<Dim> contour;
  std::map<Index<Dim>, std::vector<EdgeCrossing<Dim>>> crossings;
  for (const auto& [node, edge] : edges) {
    Index<Dim> next = node;
    ++next[edge.axis];
    const Vec<Dim> point = level.crossing(lattice.point(node), lattice.point(next));
    const Vec<Dim> normal = level.normal(point).value_or(Vec<Dim>{});
    contour.vertices.push_back(point);
    for (const Index<Dim>& cell : cells_round<Dim>(node, edge.axis))
      crossings[cell].push_back({point, normal});
  }
  std::map<Index<Dim>, int> vertex_of;
  for (const auto& [cell, own] : crossings) {
    vertex_of.emplace_hint(vertex_of.end(), cell, contour.vertices.size());
    contour.vertices.push_back(cell_vertex(level, own));
  }
  for (int e = 0; e < std::ssize(edges); ++e) {
    const auto& [node, edge] = edges[e];
    auto cells = cells_round<Dim>(node, edge.axis);
    if (!edge.leaves) std::ranges::reverse(cells);
    if constexpr (Dim == 2) {
      contour.pieces.push_back({vertex_of[cells[0]], e});
      contour.pieces.push_back({e, vertex_of[cells[1]]});
    } else {
      for (int c = 0; c < 4; ++c)
        contour.pieces.push_back({e, vertex_of[cells[c]], vertex_of[cells[(c + 1) % 4]]});
    }
  }
  contour.on_wall = edges.size();
  return contour;
}

template Lattice<2> sample_signs(const LevelFunction<2>&, const Bounds<2>&, double);
template Lattice<3> sample_signs(const LevelFunction<3>&, const Bounds<3>&, double);
template Contour<2> trace_contour(const LevelSet<2>&, const Lattice<2>&);
template Contour<3> trace_contour(const LevelSet<3>&, const Lattice<3>&);

}  // namespace ghostcell::shapes
