// With F the map over a few steps and q the present state, a disturbance d evolves by
//
//   d <- F(q + d) - F(q).
//
// Taking F(q) off removes what q itself still moves, and each stretch starts at the same time, so
// that nothing given in t changes meanwhile.
#include "studies/run/judge/stability.hpp"

#include <algorithm>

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

/// Of three sizes all over the domain, and behind the first bodies, where a wake is most receptive.
/// Multiples of irrational numbers place them off every symmetry.
template <int Dim>
std::vector<Blob<Dim>> disturbing_blobs(const Case& setup, const Grid<Dim>& grid) {
  constexpr int scattered = 12;
  const Index<Dim> cells = grid.box().end;
  const double most_cells = *std::max_element(cells.begin(), cells.end());
  std::vector<Blob<Dim>> blobs(scattered + std::min<std::size_t>(setup.bodies.size(), 4));
  for (int n = 0; n < blobs.size(); ++n) {
    Blob<Dim>& blob = blobs[n];
    const auto share = [n](double prime) { return std::fmod((n + 1) * std::sqrt(prime), 1); };
    blob.radius = most_cells / (8 << n % 3);
    for (int a = 0; a < Dim; ++a) {
      blob.centre[a] = share(std::array{2, 3, 5}[a]) * cells[a];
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

/// Visits each value of the state with its place in a list of them all, and whether it is a cell's
/// velocity.
template <int Dim, class Visit>
void for_each_state_value(Simulation<Dim>& simulation, const Visit& visit) {
  std::size_t place = 0;
  for (const StateArray<Dim>& array : simulation.state()) {
    const bool velocity = array.name == "u" || array.name == "v" || array.name == "w";
    for_each_cell(array.held,
                  [&](const Index<Dim>& cell) { visit(array.view(cell), place++, velocity); });
  }
}

/// They bring no net momentum along a periodic axis, which a flow without walls would keep for
/// ever.
template <int Dim>
void add_blobs(Simulation<Dim>& simulation, const std::vector<Blob<Dim>>& blobs, double speed) {
  const std::vector<StateArray<Dim>> arrays = simulation.state();
  const Walls<Dim>& walls = simulation.walls();
  PerAxis<double, Dim + 1> momentum_and_volume{};
  for_each_cell(simulation.owned(), [&](const Index<Dim>& cell) {
    if (walls.tags(cell) != Tag::fluid) return;
    const double volume = walls.grid.volume(cell);
    momentum_and_volume[Dim] += volume;
    for (const Blob<Dim>& blob : blobs) {
      Vec<Dim> offset;
      for (int a = 0; a < Dim; ++a) offset[a] = (cell[a] - blob.centre[a]) / blob.radius;
      if (dot(offset, offset) > 16) continue;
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
Stability test_stability(const Case& setup, Simulation<Dim>& simulation,
                         const StabilityTest& test) {
  if (test.cancelled()) return Stability::untested;
  const Clock clock = simulation.clock();
  const auto march = [&] {
    simulation.resume(clock);
    for (long step = 0; step < steps_per_stretch; ++step) simulation.advance(test.step);
  };
  std::size_t count = 0;
  for (const StateArray<Dim>& array : simulation.state()) count += array.held.count();
  std::vector<double> base;
  base.reserve(count);
  for_each_state_value(simulation, [&](double value, std::size_t, bool) { base.push_back(value); });
  march();
  std::vector<float> drift(base.size());
  for_each_state_value(simulation, [&](double& value, std::size_t place, bool) {
    drift[place] = static_cast<float>(value - base[place]);
    value = base[place];
  });
  add_blobs(simulation, disturbing_blobs(setup, simulation.walls().grid),
            threshold::test_disturbance * test.speed);

  const std::size_t budget = std::max(least_stretches, clock.steps / steps_per_stretch / 2);
  std::vector<double> sizes;
  double largest = 0;
  Stability verdict = Stability::untested;
  while (verdict == Stability::untested && !test.cancelled()) {
    march();
    double squares = 0;
    largest = 0;
    for_each_state_value(simulation, [&](double& value, std::size_t place, bool velocity) {
      value -= drift[place];
      if (!velocity) return;
      squares += (value - base[place]) * (value - base[place]);
      largest = std::max(largest, std::abs(value - base[place]));
    });
    sizes.push_back(std::sqrt(simulation.communicator().sum(squares)));
    verdict = stability_from(sizes, budget);
  }

  largest = simulation.communicator().max(largest);
  const bool seeds = verdict == Stability::unstable && std::isfinite(sizes.back());
  for_each_state_value(simulation, [&](double& value, std::size_t place, bool) {
    const double mode = seeds ? (value - base[place]) / largest : 0;
    value = base[place] + threshold::seed * test.speed * mode;
  });
  simulation.resume(clock);
  return verdict;
}

template Stability test_stability(const Case&, Simulation<2>&, const StabilityTest&);
template Stability test_stability(const Case&, Simulation<3>&, const StabilityTest&);

}  // namespace ghostcell
