#include "studies/cli/grid_picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr int most_grid_lines = 100;
constexpr int close_up_cells = 22;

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

/// The walls in a window, as grid.json holds them.
struct WallPlane {
  CellBox<2> window;
  std::vector<int> tags;
  std::vector<double> distances;
  std::vector<std::array<int, 3>> ghosts;  ///< i, j and the level, which rises
};

template <int Dim>
WallPlane wall_plane(const Walls<Dim>& walls, const CellBox<Dim>& window) {
  WallPlane plane{{{window.begin[0], window.begin[1]}, {window.end[0], window.end[1]}}, {}, {}, {}};
  for_each_cell(window, [&](const Index<Dim>& cell) {
    plane.tags.push_back(static_cast<int>(walls.tags(cell)));
    plane.distances.push_back(walls.nearest_wall(walls.grid.centre(cell)).distance);
  });
  for (int level = 0; level < walls.levels(); ++level) {
    for (std::size_t i = walls.level_begin[level]; i < walls.level_begin[level + 1]; ++i) {
      const Index<Dim>& cell = walls.ghosts[i].cell;
      if (window.contains(cell)) plane.ghosts.push_back({cell[0], cell[1], level});
    }
  }
  return plane;
}

/// With every so many grid lines; with none for 0.
Panel cells_panel(const std::string& title, const Grid<2>& grid, const CellBox<2>& cells,
                  int every) {
  const Interval x{grid[0].node(cells.begin[0]), grid[0].node(cells.end[0])};
  const Interval y{grid[1].node(cells.begin[1]), grid[1].node(cells.end[1])};
  Layer lines{Mark::segments, "", "0.45", "", 0.3};
  for (int i = cells.begin[0]; every > 0 && i <= cells.end[0]; i += every) {
    lines.add(grid[0].node(i), y.low).add(grid[0].node(i), y.high);
  }
  for (int j = cells.begin[1]; every > 0 && j <= cells.end[1]; j += every) {
    lines.add(x.low, grid[1].node(j)).add(x.high, grid[1].node(j));
  }
  return {title, {"$x$", x}, {"$y$", y}, true, true, {lines}};
}

/// Neighbours along x with the same tag share a box.
std::vector<Layer> tag_layers(const Grid<2>& grid, const WallPlane& plane) {
  std::vector<Layer> layers{{Mark::boxes, "solid", "#BBBBBB"},
                            {Mark::boxes, "ghost in the solid", "C5"},
                            {Mark::boxes, "ghost in the fluid", "C4"}};
  std::size_t place = 0;
  for_each_cell(plane.window, [&](const Index<2>& cell) {
    const int tag = plane.tags[place++];
    if (tag == 0) return;
    Layer& boxes = layers[tag < 0 ? 2 : tag - 1];
    if (cell[0] > plane.window.begin[0] && plane.tags[place - 2] == tag) {
      boxes.x.back() = grid[0].node(cell[0] + 1);
    } else {
      boxes.add(grid[0].node(cell[0]), grid[1].node(cell[1]));
      boxes.add(grid[0].node(cell[0] + 1), grid[1].node(cell[1] + 1));
    }
  });
  return layers;
}

/// The ways of a body's pivot and of the point of its wall that is furthest along x.
std::vector<Layer> path_layers(const Case& setup) {
  std::vector<Layer> layers;
  for (const CaseBody& body : setup.bodies) {
    if (!body.motion || !body.motion->driven || setup.frame) continue;
    const Vec<3> beyond =
        body.pivot + 1e3 * (body.bounds.high[0] - body.bounds.low[0]) * Vec<3>::unit(0);
    const Vec<3> tip = body.solid ? body.solid->nearest(beyond).point
                                  : padded(body.section->nearest(leading<2>(beyond)).point);
    for (const Vec<3>& point : {body.pivot, tip}) {
      const char* label = point == tip ? "path of the rear" : "path of the pivot";
      Layer line{Mark::line, layers.size() < 2 ? label : "", point == tip ? "C2" : "C1", "", 1};
      for (const Pose<3>& pose : body.motion->path) {
        const Vec<3> at = RigidMap<3>(pose).to_world(point);
        line.add(at[0], at[1]);
      }
      layers.push_back(std::move(line));
    }
  }
  return layers;
}

void add_wall_panels(Figure& figure, const std::string& title, const Grid<2>& grid,
                     const WallPlane& plane) {
  const CellBox<2>& window = plane.window;
  const auto nodes = [&](int a) {
    return std::vector(grid[a].nodes().begin() + window.begin[a],
                       grid[a].nodes().begin() + window.end[a] + 1);
  };
  const auto [deep_i, deep_j, deepest] = plane.ghosts.back();
  CellBox<2> near{{deep_i, deep_j}, {}};
  for (int a = 0; a < 2; ++a) {
    near.begin[a] = std::max(near.begin[a] - close_up_cells / 2, 0);
    near.end[a] = std::min(near.begin[a] + close_up_cells, grid[a].cells());
  }
  Raster levels{
      "level", nodes(0), nodes(1), std::vector<double>(window.count(), NAN), {-0.5, deepest + 0.5}};
  Layer numbers{.mark = Mark::texts, .size = 7};
  for (const auto& [i, j, level] : plane.ghosts) {
    packed_view(levels.values.data(), window)({i, j}) = level;
    if (near.contains({i, j}))
      numbers.add(grid[0].centre(i), grid[1].centre(j), std::to_string(level));
  }
  figure.panels.push_back(cells_panel(title, grid, window, 0));
  figure.panels.push_back(cells_panel("Dependency levels", grid, window, 0));
  figure.panels.push_back(cells_panel("Tags and levels, close up", grid, near, 1));
  const std::vector<Layer> tags = tag_layers(grid, plane);
  for (Panel& panel : figure.panels) {
    panel.zero_line = {"", nodes(0), nodes(1), plane.distances};
    if (&panel != &figure.panels[2])
      panel.layers.insert(panel.layers.end(), tags.begin(), tags.end());
  }
  figure.panels[2].raster = levels;
  figure.panels[3].layers.push_back(numbers);
}

}  // namespace

template <int Dim>
PlotOutcome draw_grid(const Case& setup, const Walls<Dim>& walls,
                      const std::filesystem::path& folder) {
  const Grid<2> grid{{walls.grid[0], walls.grid[1]}};
  const std::string scheme = scheme_name(setup.method.scheme);
  nlohmann::json data{
      {"format", 1}, {"scheme", scheme}, {"x", grid[0].nodes()}, {"y", grid[1].nodes()}};
  const int every = std::max(grid[0].cells(), grid[1].cells()) / most_grid_lines + 1;
  const std::string size = fmt::format("{} × {} cells{}", grid[0].cells(), grid[1].cells(),
                                       every > 1 ? fmt::format(", one line in {}", every) : "");
  Figure figure{"grid", "", 2, 0.88, true, {cells_panel(size, grid, grid.box(), every)}, "", 9.5};
  if (!setup.bodies.empty()) {
    const CellBox<Dim> window = picture_window(walls.grid, bounds_of_bodies(setup), 4);
    const WallPlane plane = wall_plane(walls, window);
    data["window"] = {window.begin[0], window.end[0], window.begin[1], window.end[1]};
    data["tags"] = plane.tags;
    data["distances"] = plane.distances;
    data["ghosts"] = plane.ghosts;
    std::string title = "Tags of " + scheme;
    if constexpr (Dim == 3) {
      data["z"] = walls.grid[2].centre(window.begin[2]);
      title += fmt::format(" at $z$ = {:.3g}", walls.grid[2].centre(window.begin[2]));
    }
    if (!plane.ghosts.empty()) add_wall_panels(figure, title, grid, plane);
  }
  for (const Layer& path : path_layers(setup)) {
    for (std::size_t panel = 0; panel < std::min<std::size_t>(figure.panels.size(), 2); ++panel)
      figure.panels[panel].layers.push_back(path);
  }
  make_folder(folder);
  write_file(folder / "grid.json", data.dump());
  return draw_figures({figure}, folder, false);
}

template PlotOutcome draw_grid(const Case&, const Walls<2>&, const std::filesystem::path&);
template PlotOutcome draw_grid(const Case&, const Walls<3>&, const std::filesystem::path&);

}  // namespace ghostcell
