// Ear clipping. An inner ring is first joined to the outer one by a cut of no width.
#include "recon/geometry/triangulation.hpp"

#include <algorithm>
#include <numeric>

#include "recon/src/shapes/triangle.hpp"

namespace ghostcell::geometry {
namespace {

/// Vertices as they are seen along a normal.
struct PlaneView {
  const std::vector<Vec<3>>& at;
  Vec<3> normal;

  /// Positive if c lies to the left of the line from a to b.
  double turn(int a, int b, int c) const {
    return dot(cross(at[b] - at[a], at[c] - at[a]), normal);
  }
  double length(int a, int b) const { return norm(at[b] - at[a]); }
  /// Also on that line, as far as single precision can tell.
  bool not_right_of(int a, int b, int c) const {
    return turn(a, b, c) >= -1e-6 * dot(at[b] - at[a], at[b] - at[a]);
  }
};

bool cut_meets(const PlaneView& view, int from, int to, const Ring& ring) {
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const int a = ring[i];
    const int b = ring[(i + 1) % ring.size()];
    if (a == from || a == to || b == from || b == to) continue;
    if (view.turn(from, to, a) * view.turn(from, to, b) <= 0 &&
        view.turn(a, b, from) * view.turn(a, b, to) < 0) {
      return true;
    }
  }
  return false;
}

/// Whether the way from a ring's vertex to `target` starts on the ring's left.
bool starts_within(const PlaneView& view, const Ring& ring, std::size_t place, int target) {
  const int before = ring[(place + ring.size() - 1) % ring.size()];
  const int after = ring[(place + 1) % ring.size()];
  const bool left_of_first = view.turn(before, ring[place], target) > 0;
  const bool left_of_second = view.turn(ring[place], after, target) > 0;
  return view.turn(before, ring[place], after) > 0 ? left_of_first && left_of_second
                                                   : left_of_first || left_of_second;
}

/// Joins the last inner ring at its first vertex to the nearest vertex that it can see.
bool join_last_ring(const PlaneView& view, Ring& outer, std::vector<Ring>& inner) {
  const int from = inner.back().front();
  std::vector<std::size_t> places(outer.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, {}, [&](std::size_t i) { return view.length(from, outer[i]); });
  for (const std::size_t place : places) {
    const int to = outer[place];
    const auto blocks = [&](const Ring& ring) { return cut_meets(view, from, to, ring); };
    if (!starts_within(view, outer, place, from) || !starts_within(view, inner.back(), 0, to) ||
        blocks(outer) || std::ranges::any_of(inner, blocks)) {
      continue;
    }
    Ring detour = std::move(inner.back());
    inner.pop_back();
    detour.insert(detour.end(), {from, to});
    outer.insert(outer.begin() + place + 1, detour.begin(), detour.end());
    return true;
  }
  return false;
}

std::array<int, 3> ear_at(const Ring& ring, std::size_t place) {
  return {ring[(place + ring.size() - 1) % ring.size()], ring[place],
          ring[(place + 1) % ring.size()]};
}

/// Short cuts go first and slivers last. Infinite for a corner that cannot be cut off.
double ear_cost(const PlaneView& view, const Ring& ring, std::size_t place) {
  const auto [a, b, c] = ear_at(ring, place);
  const double sine = view.turn(a, b, c) / (view.length(a, b) * view.length(b, c));
  if (!(sine > 0)) return shapes::infinity;
  for (const int other : ring) {
    if (other != a && other != b && other != c && view.not_right_of(c, a, other) &&
        view.not_right_of(a, b, other) && view.not_right_of(b, c, other)) {
      return shapes::infinity;
    }
  }
  return view.length(a, c) * (sine > 1e-3 ? 1 : 1e9);
}

std::optional<std::vector<std::array<int, 3>>> clip_ears(const PlaneView& view, Ring ring) {
  std::vector<std::array<int, 3>> triangles;
  std::vector<double> costs(ring.size(), shapes::infinity);
  while (ring.size() > 3) {
    if (std::ranges::min(costs) == shapes::infinity) {
      for (std::size_t i = 0; i < ring.size(); ++i) costs[i] = ear_cost(view, ring, i);
    }
    const std::size_t best = std::ranges::min_element(costs) - costs.begin();
    if (costs[best] == shapes::infinity) return std::nullopt;
    triangles.push_back(ear_at(ring, best));
    ring.erase(ring.begin() + best);
    costs.erase(costs.begin() + best);
    for (const std::size_t i : {(best + ring.size() - 1) % ring.size(), best % ring.size()})
      costs[i] = ear_cost(view, ring, i);
  }
  if (!view.not_right_of(ring[0], ring[1], ring[2])) return std::nullopt;
  triangles.push_back(ear_at(ring, 1));
  return triangles;
}

}  // namespace

Vec<3> ring_normal(const Ring& ring, const std::vector<Vec<3>>& vertices) {
  Vec<3> sum;
  for (std::size_t i = 2; i < ring.size(); ++i)
    sum += shapes::area_normal({vertices[ring[0]], vertices[ring[i - 1]], vertices[ring[i]]});
  return sum;
}

bool ring_surrounds(const Ring& ring, const std::vector<Vec<3>>& vertices, const Vec<3>& point) {
  const Vec<3> normal = shapes::normalised(ring_normal(ring, vertices));
  double angle = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Vec<3> from = cross(normal, vertices[ring[i]] - point);
    const Vec<3> to = cross(normal, vertices[ring[(i + 1) % ring.size()]] - point);
    angle += std::atan2(dot(cross(from, to), normal), dot(from, to));
  }
  return angle > std::numbers::pi;
}

std::optional<std::vector<std::array<int, 3>>> triangulate(Ring outer, std::vector<Ring> inner,
                                                           const std::vector<Vec<3>>& vertices) {
  std::size_t count = outer.size();
  for (const Ring& ring : inner) count += ring.size();
  if (count > most_ring_vertices) return std::nullopt;
  const PlaneView view{vertices, shapes::normalised(ring_normal(outer, vertices))};
  // Of the inner vertices that are left, the furthest from any one point can see the outer ring.
  const auto reach = [&, origin = outer[0]](int vertex) { return view.length(origin, vertex); };
  for (Ring& ring : inner) {
    if (dot(ring_normal(ring, vertices), view.normal) > 0) std::ranges::reverse(ring);
    std::rotate(ring.begin(), std::ranges::max_element(ring, {}, reach), ring.end());
  }
  std::ranges::stable_sort(inner, {}, [&](const Ring& ring) { return reach(ring[0]); });
  while (!inner.empty()) {
    if (!join_last_ring(view, outer, inner)) return std::nullopt;
  }
  return clip_ears(view, std::move(outer));
}

}  // namespace ghostcell::geometry
