// A figure as plain data. Every picture is one, and scripts/plots/figures.py draws them all.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ghostcell {

enum class Mark : std::uint8_t {
  line,
  dashed,
  points,
  rings,     ///< hollow points
  joined,    ///< points with a line through them
  polygon,   ///< one filled outline
  segments,  ///< this and the next two take the points in pairs
  arrows,
  boxes,  ///< opposite corners
  texts,
};

/// One set of marks. Colours and markers are matplotlib's; an empty one takes the next in turn.
struct Layer {
  Mark mark = Mark::line;
  std::string label{};  ///< for the legend
  std::string colour{};
  std::string marker{};
  double size = 0;  ///< line width, marker size or font size in points; 0 for the usual
  std::vector<double> x{};
  std::vector<double> y{};
  std::vector<std::string> texts{};

  Layer& add(double at_x, double at_y) {
    x.push_back(at_x);
    y.push_back(at_y);
    return *this;
  }
  Layer& add(double at_x, double at_y, std::string text) {
    texts.push_back(std::move(text));
    return add(at_x, at_y);
  }
};

struct Interval {
  double low = 0;
  double high = 0;
};

struct PlotAxis {
  std::string label{};  ///< may hold $mathematics$: pass users' text through plain_label()
  std::optional<Interval> range{};
  bool logarithmic = false;
  std::vector<std::string> names{};  ///< of the ticks at 0, 1, 2, ...
};

/// A field that a run wrote, with its walls, under the layers. A figure is left out if the run has
/// no such field. A panel without ranges shows the bodies and their wake, and sizes its figure.
struct FieldMap {
  std::filesystem::path run_folder;
  std::string quantity = "pressure";  ///< one of LABELS in scripts/plots/fields.py, or its mean_
  int normal = 2;                     ///< the axis across the plane
  std::optional<Interval> range{};
};

/// A value in each cell of a grid, drawn under the layers. NaN leaves a cell out.
struct Raster {
  std::string label{};      ///< of its colour bar
  std::vector<double> x{};  ///< the nodes
  std::vector<double> y{};
  std::vector<double> values{};  ///< x runs fastest
  Interval range{};
};

struct Panel {
  std::string title{};
  PlotAxis x{};
  PlotAxis y{};
  bool to_scale = false;  ///< one length scale for both axes
  bool framed = true;
  std::vector<Layer> layers{};
  std::optional<FieldMap> field{};
  std::optional<Raster> raster{};
  std::optional<Raster> zero_line{};  ///< drawn where its values change sign
};

struct Figure {
  std::string name{};  ///< of its files
  std::string caption{};
  int columns = 2;
  double aspect = 0.72;        ///< a panel's height over its width
  bool shared_legend = false;  ///< one legend below, in place of one in each panel
  std::vector<Panel> panels{};
  std::string stamp{};  ///< a caution that stays with the picture
  double width = 8.4;   ///< in inches, with all its columns
};

/// Text that a figure shows letter for letter.
std::string plain_label(const std::string& text);

struct PlotOutcome {
  bool drawn = false;
  std::string message;  ///< if not: why, and what to install
};

/// Writes NAME.png of each figure, and NAME.pdf if asked. It never throws.
PlotOutcome draw_figures(const std::vector<Figure>& figures, const std::filesystem::path& folder,
                         bool pdf);

/// The same with PDF, and their data: NAME.csv and figures.json, which need no Python.
PlotOutcome write_figures(const std::vector<Figure>& figures, const std::filesystem::path& folder);

}  // namespace ghostcell
