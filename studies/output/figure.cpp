#include "studies/output/figure.hpp"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "ghostcell/verify/table.hpp"
#include "studies/output/files.hpp"
#include "studies/output/plots.hpp"

namespace ghostcell {
namespace {

nlohmann::json layer_json(const Layer& layer) {
  constexpr std::array marks{"line",    "dashed",   "points", "rings", "joined",
                             "polygon", "segments", "arrows", "boxes", "texts"};
  nlohmann::json json;
  json["mark"] = marks.at(static_cast<std::size_t>(layer.mark));
  json["label"] = layer.label;
  json["colour"] = layer.colour;
  json["marker"] = layer.marker;
  json["size"] = layer.size;
  json["x"] = layer.x;
  json["y"] = layer.y;
  json["texts"] = layer.texts;
  return json;
}

nlohmann::json plot_axis_json(const PlotAxis& axis) {
  nlohmann::json json;
  json["label"] = axis.label;
  json["logarithmic"] = axis.logarithmic;
  json["names"] = axis.names;
  if (axis.range) json["range"] = {axis.range->low, axis.range->high};
  return json;
}

nlohmann::json raster_json(const Raster& raster) {
  return {{"label", raster.label},
          {"x", raster.x},
          {"y", raster.y},
          {"values", raster.values},
          {"range", {raster.range.low, raster.range.high}}};
}

nlohmann::json panel_json(const Panel& panel, const std::filesystem::path& folder) {
  nlohmann::json json;
  json["title"] = panel.title;
  json["x"] = plot_axis_json(panel.x);
  json["y"] = plot_axis_json(panel.y);
  json["to_scale"] = panel.to_scale;
  json["framed"] = panel.framed;
  json["layers"] = nlohmann::json::array();
  for (const Layer& layer : panel.layers) json["layers"].push_back(layer_json(layer));
  if (panel.raster) json["raster"] = raster_json(*panel.raster);
  if (panel.zero_line) json["zero_line"] = raster_json(*panel.zero_line);
  if (const std::optional<FieldMap>& field = panel.field) {
    json["field"] = {{"run", relative(absolute(field->run_folder), absolute(folder))},
                     {"quantity", field->quantity},
                     {"normal", field->normal}};
    if (field->range) json["field"]["range"] = {field->range->low, field->range->high};
  }
  return json;
}

nlohmann::json figure_json(const Figure& figure, const std::filesystem::path& folder) {
  nlohmann::json json;
  json["name"] = figure.name;
  json["columns"] = figure.columns;
  json["width"] = figure.width;
  json["stamp"] = figure.stamp;
  json["aspect"] = figure.aspect;
  json["shared_legend"] = figure.shared_legend;
  for (const Panel& panel : figure.panels) json["panels"].push_back(panel_json(panel, folder));
  return json;
}

std::string figures_json(const std::vector<Figure>& figures, const std::filesystem::path& folder) {
  nlohmann::json all{{"format", 2}};
  for (const Figure& figure : figures) all["figures"].push_back(figure_json(figure, folder));
  return all.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string figure_csv(const Figure& figure) {
  Table table{"", "", {"panel", "title", "layer", "label", "x", "y", "text"}};
  for (std::size_t p = 0; p < figure.panels.size(); ++p) {
    const Panel& panel = figure.panels[p];
    for (std::size_t l = 0; l < panel.layers.size(); ++l) {
      const Layer& layer = panel.layers[l];
      for (std::size_t i = 0; i < layer.x.size(); ++i) {
        table.add_cells({std::to_string(p + 1), panel.title, std::to_string(l + 1), layer.label,
                         fmt::format("{:.10g}", layer.x[i]), fmt::format("{:.10g}", layer.y[i]),
                         i < layer.texts.size() ? layer.texts[i] : ""});
      }
    }
  }
  return table.csv();
}

}  // namespace

std::string plain_label(const std::string& text) {
  std::string label;
  for (const char letter : text) label += letter == '$' ? "\\$" : std::string(1, letter);
  return label.starts_with('_') ? " " + label : label;  // which would hide it from a legend
}

PlotOutcome draw_figures(const std::vector<Figure>& figures, const std::filesystem::path& folder,
                         bool pdf) {
  if (figures.empty()) return {true, ""};
  try {
    run_plot_script(figures_json(figures, folder), folder, pdf);
    return {true, ""};
  } catch (const std::exception& error) {
    return {false, error.what()};
  }
}

PlotOutcome write_figures(const std::vector<Figure>& figures, const std::filesystem::path& folder) {
  for (const Figure& figure : figures) {
    write_file(folder / (figure.name + ".csv"), figure_csv(figure));
    for (const char* stale : {".png", ".pdf"})
      std::filesystem::remove(folder / (figure.name + stale));
  }
  if (!figures.empty()) write_file(folder / "figures.json", figures_json(figures, folder));
  return draw_figures(figures, folder, true);
}

}  // namespace ghostcell
