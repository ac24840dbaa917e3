#include "solver/src/step/forcing_step.hpp"

#include <algorithm>
#include <numbers>

#include "solver/src/box/domain.hpp"
#include "solver/src/wall_motion.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t most_trial_places = 4096;
constexpr std::size_t watched_places = 8;
constexpr int look_ahead = 24;  // samples, about a step apart

Vec<3> as_signal(double number) { return {number, 0, 0}; }

template <int Dim>
Vec<3> as_signal(const Vec<Dim>& vector) {
  Vec<3> padded;
  std::ranges::copy(vector, padded.begin());
  return padded;
}

/// The centres of a box's fluid cells; of a large box, a lattice of them.
template <int Dim>
std::vector<Vec<Dim>> trial_centres(const Walls<Dim>& walls, const CellBox<Dim>& box) {
  CellBox<Dim> lattice{{}, {}};
  for (int a = 0; a < Dim; ++a) lattice.end[a] = box.extent(a);
  while (lattice.count() > most_trial_places) {
    const int longest = std::ranges::max(lattice.end);
    for (int& end : lattice.end) end = std::min(end, longest * 7 / 8);
  }
  std::vector<Vec<Dim>> centres;
  for_each_cell(lattice, [&](Index<Dim> cell) {
    for (int a = 0; a < Dim; ++a) {
      cell[a] = box.begin[a] + static_cast<int>((cell[a] + 0.5) * box.extent(a) / lattice.end[a]);
    }
    if (walls.tags(cell) == Tag::fluid) centres.push_back(walls.grid.centre(cell));
  });
  return centres;
}

/// In steps. The gaps are uneven, so that no period can hide between the samples.
double sample_place(int number) {
  return number + 0.5 * (std::fmod(number * std::numbers::phi, 1.0));
}

/// How far the middle of three samples lies from the chord of the others.
double sag(const std::array<double, 3>& at, const Vec<3>* values) {
  const double share = (at[1] - at[0]) / (at[2] - at[0]);
  return norm(values[1] - values[0] - share * (values[2] - values[0]));
}

}  // namespace

template <int Dim>
ForcingStep::ForcingStep(const Problem<Dim>& problem, const Walls<Dim>& walls)
    : passage_(problem.reference_length / problem.reference_velocity) {
  const auto varies = [](const auto& given) { return given && given.varies_until > 0; };
  if (varies(problem.force) || (problem.scalar && varies(problem.scalar->source))) {
    const std::vector<Vec<Dim>> centres = trial_centres(walls, walls.grid.box());
    watch(problem, problem.force, centres);
    if (problem.scalar) watch(problem, problem.scalar->source, centres);
  }
  for (int side = 0; side < 2 * Dim; ++side) {
    const Side<Dim>& given = problem.sides[side];
    if (!varies(given.velocity) && !varies(given.scalar.given)) continue;
    std::vector<Vec<Dim>> places = trial_centres(walls, side_layer(walls.grid, side));
    for (Vec<Dim>& place : places) place = point_on_side(walls.grid, place, side);
    if (gives_velocity(given.type)) watch(problem, given.velocity, places);
    if (problem.scalar) watch(problem, given.scalar.given, places);
  }
  for (int body = 0; body < problem.obstacles.size(); ++body) {
    const Obstacle<Dim>& obstacle = problem.obstacles[body];
    if (obstacle.motion) watch_path(*obstacle.motion);
    if (!varies(obstacle.velocity) && !varies(obstacle.scalar.given)) continue;
    std::vector<Vec<Dim>> places;
    for (std::size_t f = 0; f < walls.faces.size();
         f += 1 + walls.faces.size() / most_trial_places) {
      if (walls.faces[f].body == body) places.push_back(walls.on_body(walls.faces[f].point, body));
    }
    watch(problem, obstacle.velocity, places);
    if (problem.scalar) watch(problem, obstacle.scalar.given, places);
  }
}

template <int Dim>
void ForcingStep::watch_path(const Motion<Dim>& motion) {
  for (int k = 0; k <= Dim; ++k) {
    if (motion.free[k] ||
        !(k < Dim ? static_cast<bool>(motion.displacement) : static_cast<bool>(motion.rotation)))
      continue;
    signals_.push_back(
        {[&motion, k](int, double time) { return as_signal(given_position(motion, time)[k]); }, 1,
         std::numeric_limits<double>::infinity()});
  }
}

/// Keeps the place that changes most, and others down to those that change a hundredth as much.
template <int Dim, class T>
void ForcingStep::watch(const Problem<Dim>& problem, const Given<Dim, T>& given,
                        const std::vector<Vec<Dim>>& places) {
  if (!given || !(given.varies_until > 0) || places.empty()) return;
  const std::vector<double> times = trial_times(problem, given.varies_until, 7);
  std::vector<std::pair<double, Vec<Dim>>> changes;
  for (const Vec<Dim>& place : places) {
    double change = 0;
    const Vec<3> first = as_signal(given(place, 0));
    for (const double time : times) {
      change = std::max(change, norm(as_signal(given(place, time)) - first));
    }
    changes.emplace_back(change, place);
    if (given.uniform) break;
  }
  std::ranges::stable_sort(changes, std::greater{}, [](const auto& one) { return one.first; });
  while (changes.back().first < 0.01 * changes.front().first) changes.pop_back();
  std::vector<Vec<Dim>> kept;
  const std::size_t count = std::min(watched_places, changes.size());
  for (std::size_t k = 0; k < count; ++k)
    kept.push_back(changes[k * changes.size() / count].second);
  signals_.push_back({[&given, kept](int point, double time) {
                        return as_signal(given(kept[point], std::min(time, given.varies_until)));
                      },
                      static_cast<int>(count), given.varies_until});
}

bool ForcingStep::varies_after(double time) const {
  return std::ranges::any_of(signals_, [&](const Signal& one) { return time < one.varies_until; });
}

bool ForcingStep::follows(const Signal& signal, double time, double step, bool heed_jumps) const {
  constexpr double phase_per_step = 2 * std::numbers::pi / 32;
  constexpr int within_step = 8;
  std::array<double, look_ahead - 2> curvatures{};  // times the square of the step
  double largest_sag = 0;
  double range = 0;
  for (int point = 0; point < signal.points; ++point) {
    std::array<Vec<3>, look_ahead> values;
    for (int k = 0; k < look_ahead; ++k) {
      values[k] = signal.value(point, time + sample_place(k) * step);
      for (int other = 0; other < k; other += 2)
        range = std::max(range, norm(values[k] - values[other]));
    }
    for (int k = 0; k + 2 < look_ahead; ++k) {
      const std::array at{sample_place(k), sample_place(k + 1), sample_place(k + 2)};
      curvatures[k] =
          std::max(curvatures[k], 2 * sag(at, &values[k]) / ((at[1] - at[0]) * (at[2] - at[1])));
    }
    // What is left of a change that is over, or of one that has hardly begun, does not count.
    for (const double share : {0.0, 0.19, 0.53, 1.0}) {
      const Vec<3> far = signal.value(point, share * (2 * time + passage_));
      range = std::max({range, 1e-3 * norm(far - values[0]), 1e-10 * norm(far)});
    }
    if (!heed_jumps) continue;
    std::array ends{values[0], values[0], signal.value(point, time + step)};
    for (int k = 1; k < within_step; ++k) {
      const double share = sample_place(k) / within_step;
      ends[1] = signal.value(point, time + share * step);
      largest_sag = std::max(largest_sag, sag({0, share, 1}, ends.data()));
    }
  }
  // A jump or a kink bends two triples of samples, and no step would cure that.
  constexpr int excused = 4;
  std::ranges::nth_element(curvatures, curvatures.begin() + excused, std::greater{});
  const double allowed = phase_per_step * phase_per_step * range / 2;
  return !(curvatures[excused] > allowed) && !(4 * largest_sag > allowed);
}

double ForcingStep::smooth(double time, double wanted) const {
  return sharp(time, wanted, wanted, 0);
}

// The steps lie on a ladder, and one grows only with room to spare, so that it stays the same
// through a period.
double ForcingStep::sharp(double time, double wanted, double shortest_at_jump, double last) const {
  constexpr double rungs_per_halving = 4;
  constexpr int most_rungs = 120;
  const auto followed = [&](double step) {
    return std::ranges::all_of(signals_, [&](const Signal& signal) {
      return time >= signal.varies_until || follows(signal, time, step, step > shortest_at_jump);
    });
  };
  constexpr double room_to_grow = 1.5;
  if (last > 0 && wanted > last && !followed(room_to_grow * last)) wanted = last;
  const double top = std::ceil(rungs_per_halving * std::log2(wanted / passage_) - 0.137) + 0.137;
  for (int down = 0; down < most_rungs; ++down) {
    const double step = std::min(wanted, passage_ * std::exp2((top - down) / rungs_per_halving));
    if (followed(step)) return step;
  }
  return wanted;  // noise, which no step follows
}

template ForcingStep::ForcingStep(const Problem<2>&, const Walls<2>&);
template ForcingStep::ForcingStep(const Problem<3>&, const Walls<3>&);

}  // namespace ghostcell
