#include "studies/cli/grid_picture.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

/// The cells within `margin` of a box, in the plane through its middle.
template <int Dim>
CellBox<Dim> picture_window(const Grid<Dim>& grid, const Bounds<3>& box, int margin) {
  CellBox<Dim> window;
  for (int a = 0; a < Dim; ++a) {
    const double low = std::max(box.low[a], grid[a].low());
    const double high = std::min(box.high[a], grid[a].high());
    window.begin[a] =
        a < 2 ? std::max(grid[a].locate(low) - margin, 0) : grid[a].locate((low + high) / 2);
    window.end[a] =
        a < 2 ? std::min(grid[a].locate(high) + margin + 1, grid[a].cells()) : window.begin[a] + 1;
  }
  return window;
}

template <int Dim>
void add_walls_to_picture(nlohmann::json& picture, const Case& setup, const Walls<Dim>& walls) {
  const CellBox<Dim> window = picture_window(walls.grid, bounds_of_bodies(setup), 4);
  std::vector<int> tags;
  std::vector<double> distances;
  for_each_cell(window, [&](const Index<Dim>& cell) {
    tags.push_back(static_cast<int>(walls.tags(cell)));
    distances.push_back(walls.nearest_wall(walls.grid.centre(cell)).distance);
  });
  std::vector<std::array<int, 3>> ghosts;
  for (int level = 0; level < walls.levels(); ++level) {
    for (std::size_t i = walls.level_begin[level]; i < walls.level_begin[level + 1]; ++i) {
      const Index<Dim>& cell = walls.ghosts[i].cell;
      if (window.contains(cell)) ghosts.push_back({cell[0], cell[1], level});
    }
  }
  picture["window"] = {window.begin[0], window.end[0], window.begin[1], window.end[1]};
  picture["tags"] = tags;
  picture["distances"] = distances;
  picture["ghosts"] = ghosts;
  if constexpr (Dim == 3) picture["z"] = walls.grid[2].centre(window.begin[2]);
}

}  // namespace

template <int Dim>
PlotOutcome draw_grid(const Case& setup, const Walls<Dim>& walls,
                      const std::filesystem::path& folder) {
  nlohmann::json picture{{"format", 1},
                         {"scheme", scheme_name(setup.method.scheme)},
                         {"x", walls.grid[0].nodes()},
                         {"y", walls.grid[1].nodes()}};
  if (!setup.bodies.empty()) add_walls_to_picture(picture, setup, walls);
  make_folder(folder);
  write_file(folder / "grid.json", picture.dump());
  return run_plot_script("grid", {std::filesystem::absolute(folder).string()});
}

template PlotOutcome draw_grid(const Case&, const Walls<2>&, const std::filesystem::path&);
template PlotOutcome draw_grid(const Case&, const Walls<3>&, const std::filesystem::path&);

}  // namespace ghostcell
