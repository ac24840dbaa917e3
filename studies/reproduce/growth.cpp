#include "studies/reproduce/growth.hpp"

#include <fmt/format.h>

#include "ghostcell/run/case.hpp"
#include "ghostcell/solver/simulation.hpp"

namespace ghostcell {
namespace {

/// Far above the 2 U of any sound flow here, and low enough for the mode to be still linear.
constexpr double runaway_speed = 8;
constexpr std::size_t most_watched_steps = 400;
constexpr int cells_round_peak = 10;

}  // namespace

StartOfRun watch_start(const Job& job, const StartOfRun* like) {
  const Case setup = load_case(job.base, job.settings);
  Simulation<2> simulation(make_problem<2>(setup));
  const Walls<2>& walls = simulation.walls();
  const auto speed = [&](const Index<2>& cell) {
    if (walls.tags(cell) != Tag::fluid) return double{NAN};
    return std::hypot(simulation.velocity(0)(cell), simulation.velocity(1)(cell)) /
           setup.reference.velocity;
  };
  StartOfRun start;
  Index<2> peak{};
  const std::size_t steps = like != nullptr ? like->times.size() : most_watched_steps;
  while (start.times.size() < steps && (like != nullptr || !(speed(peak) > runaway_speed))) {
    const double step = like != nullptr ? like->times[start.times.size()] - simulation.clock().time
                                        : simulation.stable_step(setup.time.courant / 4);
    if (!(step > 0)) break;
    simulation.advance(step);
    for_each_cell(walls.grid.box(), [&](const Index<2>& cell) {
      if (speed(cell) > speed(peak)) peak = cell;
    });
    start.times.push_back(simulation.clock().time);
    start.peak_speeds.push_back(speed(peak));
  }

  for (int a = 0; a < 2; ++a) {
    start.window.begin[a] = std::max(peak[a] - cells_round_peak, 0);
    start.window.end[a] = std::min(peak[a] + cells_round_peak + 1, walls.grid[a].cells());
  }
  if (like != nullptr) start.window = like->window;
  const auto nodes = [&](int a) {
    const auto first = walls.grid[a].nodes().begin();
    return std::vector(first + start.window.begin[a], first + start.window.end[a] + 1);
  };
  start.speed = {R"($|\mathbf{u}|/U$)", nodes(0), nodes(1), {}, {0, runaway_speed}};
  for_each_cell(start.window,
                [&](const Index<2>& cell) { start.speed.values.push_back(speed(cell)); });
  start.wall = {Mark::polygon, "", "#BBBBBB"};
  for (const WallSite<2>& site : simulation.surface().sites)
    start.wall.add(site.point[0], site.point[1]);
  if (!start.wall.x.empty()) start.wall.add(start.wall.x[0], start.wall.y[0]);
  return start;
}

Panel growth_panel(const std::string& title, const StartOfRun& start) {
  const Raster& speed = start.speed;
  return {
      .title = fmt::format("{}, $t$ = {:.2g}", title, start.times.empty() ? 0 : start.times.back()),
      .x = {"$x$", Interval{speed.x.front(), speed.x.back()}},
      .y = {"$y$", Interval{speed.y.front(), speed.y.back()}},
      .to_scale = true,
      .layers = {start.wall},
      .raster = speed};
}

}  // namespace ghostcell
