#include "recon/geometry/chains.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "recon/src/shapes/frame.hpp"

namespace ghostcell::geometry {
namespace {

using PointSpan = std::span<const Vec<2>>;

constexpr std::size_t many_points = 8;  // fewer are the corners of a polygon, which lie anywhere

/// How far x advances, if the points hardly ever turn back in x; else zero.
double steady_advance(PointSpan points) {
  double travel = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    travel += std::abs(points[i][0] - points[i - 1][0]);
  const double advance = points.back()[0] - points.front()[0];
  return travel <= 1.2 * std::abs(advance) ? advance : 0;
}

/// Lednicer order: both surfaces run from the same end of the chord to the other.
bool are_two_surfaces(PointSpan one, PointSpan other) {
  if (one.size() < 3 || other.size() < 3) return false;
  const double chord = steady_advance(one);
  const double slack = 0.1 * std::abs(chord);
  return std::abs(steady_advance(other) - chord) < slack &&
         std::abs(other.front()[0] - one.front()[0]) < slack;
}

/// Where the second surface starts, if the points are in Lednicer order.
std::optional<std::size_t> second_surface(PointSpan points) {
  std::size_t start = 0;
  double longest = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double step = std::abs(points[i][0] - points[i - 1][0]);
    if (step <= longest) continue;
    longest = step;
    start = i;
  }
  if (!are_two_surfaces(points.first(start), points.subspan(start))) return std::nullopt;
  return start;
}

/// Turns Lednicer order into Selig's, which starts and ends at the larger x.
void unfold(Chain& chain) {
  const std::optional<std::size_t> second = second_surface(chain.points);
  if (!second) return;
  const bool from_nose = chain.points.front()[0] < chain.points.back()[0];
  const std::size_t begin = from_nose ? 0 : *second;
  const std::size_t end = from_nose ? *second : chain.size();
  std::reverse(chain.points.begin() + begin, chain.points.begin() + end);
  std::reverse(chain.rows.begin() + begin, chain.rows.begin() + end);
  chain.two_surfaces = true;
}

/// Two whole numbers, right or wrong, before two surfaces that they do not belong to.
bool starts_with_counts(const Chain& chain) {
  const auto is_count = [](double number) { return number >= 3 && number == std::floor(number); };
  const PointSpan points = chain.points;
  if (!std::ranges::all_of(points[0], is_count)) return false;
  const std::optional<std::size_t> second = second_surface(points.subspan(1));
  if (!second) return false;
  const bool steps_back = (points[1][0] - points[0][0]) * (points[*second][0] - points[1][0]) < 0;
  return steps_back || !second_surface(points);
}

void trim(Chain& run, JoinedChains& joined) {
  const bool counts = starts_with_counts(run);
  if (counts || is_stray(run, 0)) {
    (counts ? joined.count_rows : joined.stray_rows).push_back(run.rows.front());
    run = run.part(1, run.size());
  }
  if (is_stray(run, run.size() - 1)) {
    joined.stray_rows.push_back(run.rows.back());
    run.points.pop_back();
    run.rows.pop_back();
  }
}

/// Whether `next` starts something new, rather than carrying on from `chain`.
bool stand_apart(const Chain& chain, const Chain& next) {
  if (chain.ends_element) return true;
  const double jump = norm(next.points.front() - chain.points.back());
  if (chain.two_surfaces || next.two_surfaces) return jump > 0 || next.size() > 1;
  if (jump > 1.5 * next.gap() && next.nearly_closed()) return true;
  if (jump > 1.5 * chain.gap() && chain.nearly_closed()) return true;
  if (next.nearly_closed() && chain.nearly_closed()) return true;
  // Two polygons, if closing each by itself takes less wall than joining them.
  const double joined = jump + norm(chain.points.front() - next.points.back());
  return chain.gap() + next.gap() < joined && next.closable() && chain.closable();
}

template <class Apart>
std::vector<Chain> join_unless(const std::vector<Chain>& runs, const Apart& apart) {
  std::vector<Chain> chains;
  for (const Chain& run : runs) {
    if (chains.empty() || apart(chains.back(), run)) chains.emplace_back();
    chains.back().append(run);
  }

  return chains;
}

/// Elements with nothing between them, each of which ends on its own first point.
void split_at_returns(const Chain& chain, std::vector<Chain>& elements) {
  std::size_t begin = 0;
  for (std::size_t i = 3; i + 3 < chain.size(); ++i) {
    if (i < begin + 3 || chain.points[i] != chain.points[begin]) continue;
    if (chain.points[i - 1] == chain.points[i]) continue;
    elements.push_back(chain.part(begin, i + 1));
    begin = i + 1;
  }
  elements.push_back(chain.part(begin, chain.size()));
}

}  // namespace

void Chain::append(const Chain& other) {
  points.insert(points.end(), other.points.begin(), other.points.end());
  rows.insert(rows.end(), other.rows.begin(), other.rows.end());
  ends_element = other.ends_element;
  two_surfaces = two_surfaces || other.two_surfaces;
}

Chain Chain::part(std::size_t begin, std::size_t end) const {
  return {{points.begin() + begin, points.begin() + end},
          {rows.begin() + begin, rows.begin() + end},
          ends_element,
          two_surfaces};
}

double Chain::extent() const {
  const Bounds<2> box = shapes::bounds_of(points);
  return std::max(box.high[0] - box.low[0], box.high[1] - box.low[1]);
}

bool Chain::nearly_closed() const { return size() >= many_points && gap() < 0.1 * extent(); }

bool Chain::closable() const {
  if (size() < 3) return false;
  double longest = 0;
  for (std::size_t i = 1; i < size(); ++i)
    longest = std::max(longest, norm(points[i] - points[i - 1]));
  return gap() <= 0.25 * extent() || gap() <= 1.5 * longest;
}

bool is_stray(const Chain& chain, std::size_t i) {
  if (chain.size() <= many_points) return false;
  Bounds<2> box = shapes::empty_bounds<2>();
  for (std::size_t j = 0; j < chain.size(); ++j) {
    if (j != i) shapes::enclose(box, chain.points[j]);
  }
  return norm(chain.points[i] - (box.low + box.high) / 2) > 8 * shapes::diagonal(box);
}

JoinedChains join_runs(std::vector<Chain> runs) {
  if (runs.empty()) return {};
  // One airfoil in Lednicer order is plain from its points alone, wherever the runs break.
  JoinedChains whole{
      join_unless(runs, [](const Chain& one, const Chain&) { return one.ends_element; }), {}, {}};
  trim(whole.chains[0], whole);
  unfold(whole.chains[0]);
  if (whole.chains.size() == 1 && whole.chains[0].two_surfaces) return whole;

  JoinedChains joined;
  for (Chain& run : runs) trim(run, joined);
  runs = join_unless(runs, [](const Chain& one, const Chain& other) {
    return one.ends_element || !are_two_surfaces(one.points, other.points);
  });
  for (Chain& run : runs) unfold(run);
  for (Chain& chain : join_unless(runs, stand_apart)) {
    trim(chain, joined);
    unfold(chain);
    split_at_returns(chain, joined.chains);
  }
  return joined;
}

}  // namespace ghostcell::geometry
