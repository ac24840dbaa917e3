// With F the map over a few steps and q the present state, a disturbance d evolves by
//
//   d <- F(q + d) - F(q).
//
// Taking F(q) off removes what q itself still moves, and each stretch starts at the same time, so
// that nothing given in t changes meanwhile.
#include "studies/run/judge/stability.hpp"

#include <algorithm>

#include "studies/case/sections.hpp"
#include "studies/run/flow_state.hpp"
#include "studies/run/judge/thresholds.hpp"

namespace ghostcell {
namespace {

constexpr long steps_per_stretch = 32;
constexpr long least_stretches = 8;

/// A Gaussian in cell indices, so that it is small where the grid is fine.
template <int Dim>
struct Blob {
  Vec<Dim> centre;
  double radius = 0;
  Vec<Dim> velocity;
};

/// Of three sizes all over the watched cells, and behind the first bodies, where a wake is most
/// receptive. Multiples of irrational numbers place them off every symmetry.
template <int Dim>
std::vector<Blob<Dim>> disturbing_blobs(const Case& setup, const Grid<Dim>& grid,
                                        const CellBox<Dim>& watched) {
  constexpr int scattered = 12;
  Index<Dim> cells;
  for (int a = 0; a < Dim; ++a) cells[a] = watched.extent(a);
  const double most_cells = *std::max_element(cells.begin(), cells.end());
  std::vector<Blob<Dim>> blobs(scattered + std::min<std::size_t>(setup.bodies.size(), 4));
  for (int n = 0; n < blobs.size(); ++n) {
    Blob<Dim>& blob = blobs[n];
    const auto share = [n](double prime) { return std::fmod((n + 1) * std::sqrt(prime), 1); };
    blob.radius = most_cells / (8 << n % 3);
    for (int a = 0; a < Dim; ++a) {
      blob.centre[a] = watched.begin[a] + share(std::array{2, 3, 5}[a]) * cells[a];
      blob.velocity[a] = (share(std::array{7, 11, 13}[a]) < 0.5 ? -1 : 1) * (0.5 + share(17) / 2);
      if (n < scattered) continue;
      const Bounds<3>& body = setup.bodies[n - scattered].bounds;
      const double low = grid[a].locate(std::max(body.low[a], grid[a].low()));
      const double high = grid[a].locate(std::min(body.high[a], grid[a].high()));
      blob.centre[a] = std::lerp(low, high, 0.6 + 0.7 * setup.stream.direction[a]);
      blob.radius = std::min(blob.radius, (high - low) / 2);
    }
    blob.radius = std::max(blob.radius, 2.0);
  }
  return blobs;
}

/// Where a disturbance is put and measured, and the share of it that a stretch keeps elsewhere.
template <int Dim>
struct Watch {
  CellBox<Dim> cells;
  int along = 0;             ///< the stream's axis
  std::vector<double> kept;  ///< by the index along it
};

/// A lone body's instability is driven from within a few widths of it (Giannetti and Luchini 2007).
/// The sponge takes what a slender body's wake would amplify, and long cells send
/// back.
template <int Dim>
Watch<Dim> watch_of(const Case& setup, const Grid<Dim>& grid, const StabilityTest& test) {
  const int along = setup.stream.axis();
  Watch<Dim> watch{grid.box(), along, std::vector(grid[along].cells() + 1, 1.0)};
  if (!test.near_body) return watch;
  const CaseBody& body = setup.bodies[0];
  const double length = (body.bounds.high - body.bounds.low)[along];
  const double reach = std::max(5 * width_across_stream(setup, body), length / 2);
  const double passages = steps_per_stretch * test.step * test.speed / reach;
  for (int a = 0; a < Dim; ++a) {
    const double low = body.bounds.low[a] - reach;
    const double high = body.bounds.high[a] + reach;
    watch.cells.begin[a] = grid[a].locate(low);
    watch.cells.end[a] = grid[a].locate(high) + 1;
    for (int i = 0; test.sponge && a == along && i <= grid[a].cells(); ++i) {
      const double x = grid[a].centre(i);
      const double behind = std::max(setup.stream.direction[a] > 0 ? x - high : low - x, 0.0);
      watch.kept[i] = std::exp(-passages * std::pow(behind / reach, 2));
    }
  }
  return watch;
}

/// Visits each value of the state with its place in a list of them all, its cell, and whether it
/// is that cell's velocity.
template <int Dim, class Visit>
void for_each_state_value(Simulation<Dim>& simulation, const Visit& visit) {
  std::size_t place = 0;
  for (const StateArray<Dim>& array : flow_arrays(simulation)) {
    const bool velocity = array.name == "u" || array.name == "v" || array.name == "w";
    for_each_cell(array.held, [&](const Index<Dim>& cell) {
      visit(array.view(cell), place++, cell, velocity);
    });
  }
}

/// They bring no net momentum along a periodic axis, which a flow without walls would keep for
/// ever.
template <int Dim>
void add_blobs(Simulation<Dim>& simulation, const std::vector<Blob<Dim>>& blobs,
               const CellBox<Dim>& watched, double speed) {
  const std::vector<StateArray<Dim>> arrays = flow_arrays(simulation);
  const Walls<Dim>& walls = simulation.walls();
  PerAxis<double, Dim + 1> momentum_and_volume{};
  for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::fluid) return;
    const double volume = walls.grid.volume(cell);
    momentum_and_volume[Dim] += volume;
    for (const Blob<Dim>& blob : blobs) {
      Vec<Dim> offset;
      for (int a = 0; a < Dim; ++a) offset[a] = (cell[a] - blob.centre[a]) / blob.radius;
      if (dot(offset, offset) > 16 || !watched.contains(cell)) continue;
      const Vec<Dim> added = speed * std::exp(-dot(offset, offset)) * blob.velocity;
      for (int a = 0; a < Dim; ++a) {
        arrays[a].view(cell) += added[a];
        momentum_and_volume[a] += volume * added[a];
      }
    }
  });
  simulation.communicator().sum(momentum_and_volume);
  for (int a = 0; a < Dim; ++a) {
    if (!walls.grid[a].periodic()) continue;
    for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
      if (walls.tags(cell) == Tag::fluid)
        arrays[a].view(cell) -= momentum_and_volume[a] / momentum_and_volume[Dim];
    });
  }
}

}  // namespace

double stability_test_bytes(const Case& setup) {
  const int arrays = 2 * setup.dimensions + (setup.scalar ? 2 : 1);
  return static_cast<double>((sizeof(double) + sizeof(float)) * arrays * setup.cells());
}

Stability stability_from(std::span<const double> sizes, std::size_t budget) {
  if (!(sizes.back() < threshold::unstable_gain * sizes.front())) {
    return sizes.front() == 0 ? Stability::stable : Stability::unstable;
  }
  if (sizes.size() < 4) return Stability::untested;
  const std::size_t quarter = sizes.size() / 4;
  const auto peak_before = [&](std::size_t quarters) {
    const auto end = sizes.end() - static_cast<long>(quarters * quarter);
    return *std::max_element(end - static_cast<long>(quarter), end);
  };
  const double late = peak_before(0);
  const double gain = late / peak_before(1);
  const double peak = *std::max_element(sizes.begin(), sizes.end());
  const bool has_died = late < threshold::stable_gain * sizes.front() ||
                        (sizes.size() >= budget && late < std::sqrt(threshold::stable_gain) * peak);
  if (has_died && gain < 1) return Stability::stable;
  if (sizes.size() < 4 * budget) return Stability::untested;
  // Growth that slows down is transient: in proportion to time, its rate falls to 0.71 in a
  // quarter.
  const double earlier_gain = peak_before(1) / peak_before(2);
  const bool grows = gain > 1 + threshold::repeats && std::log(gain) > 0.8 * std::log(earlier_gain);
  return grows ? Stability::unstable : Stability::stable;
}

template <int Dim>
StabilityResult test_stability(const Case& setup, Simulation<Dim>& simulation,
                               const StabilityTest& test) {
  if (test.cancelled()) return {};
  const Clock clock = simulation.clock();
  const auto march = [&] {
    resume_from_flow(simulation, clock);
    for (long step = 0; step < steps_per_stretch; ++step) simulation.advance(test.step);
  };
  std::size_t count = 0;
  for (const StateArray<Dim>& array : flow_arrays(simulation)) count += array.held.count();
  std::vector<double> base;
  base.reserve(count);
  for_each_state_value(simulation, [&](double value, auto&&...) { base.push_back(value); });
  march();
  std::vector<float> drift(base.size());
  for_each_state_value(simulation, [&](double& value, std::size_t place, auto&&...) {
    drift[place] = static_cast<float>(value - base[place]);
    value = base[place];
  });
  const Grid<Dim>& grid = simulation.walls().grid;
  const Watch<Dim> watch = watch_of(setup, grid, test);
  add_blobs(simulation, disturbing_blobs(setup, grid, watch.cells), watch.cells,
            threshold::test_disturbance * test.speed);

  const long steps = test.budget > 0 ? std::lround(test.budget / test.step) : clock.steps / 2;
  const std::size_t budget = std::max(least_stretches, steps / steps_per_stretch);
  std::vector<double> sizes;
  double largest = 0;
  Stability verdict = Stability::untested;
  while (verdict == Stability::untested && !test.cancelled()) {
    march();
    double squares = 0;
    largest = 0;
    for_each_state_value(
        simulation, [&](double& value, std::size_t place, const Index<Dim>& cell, bool velocity) {
          const double disturbance =
              watch.kept[cell[watch.along]] * (value - drift[place] - base[place]);
          value = base[place] + disturbance;
          if (!velocity || !watch.cells.contains(cell)) return;
          squares += disturbance * disturbance;
          largest = std::max(largest, std::abs(disturbance));
        });
    sizes.push_back(std::sqrt(simulation.communicator().sum(squares)));
    verdict = stability_from(sizes, budget);
  }

  largest = simulation.communicator().max(largest);
  const bool seeds = test.seeds && verdict == Stability::unstable && std::isfinite(sizes.back());
  for_each_state_value(simulation, [&](double& value, std::size_t place, auto&&...) {
    const double mode = seeds ? (value - base[place]) / largest : 0;
    value = base[place] + threshold::seed * test.speed * mode;
  });
  resume_from_flow(simulation, clock);
  if (verdict != Stability::stable)
    return {verdict, 1, test.seeds && verdict == Stability::unstable};
  return {verdict, sizes.front() > 0 ? sizes.back() / std::ranges::max(sizes) : 0};
}

template StabilityResult test_stability(const Case&, Simulation<2>&, const StabilityTest&);
template StabilityResult test_stability(const Case&, Simulation<3>&, const StabilityTest&);

}  // namespace ghostcell
