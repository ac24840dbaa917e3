#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ghostcell/run/plots.hpp"
#include "ghostcell/run/summary.hpp"
#include "ghostcell/verify/table.hpp"
#include "studies/output/figure.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t most_in_legend = 8;

Interval extent_of(const std::vector<double>& values) {
  const auto [low, high] = std::ranges::minmax(values);
  return {low, high};
}

/// One panel for each entry, scaled to what follows the impulsive start.
class HistoryFigure {
 public:
  HistoryFigure(std::string name, const std::filesystem::path& file)
      : name_(std::move(name)), table_(Table::from_csv(read_file(file))) {}

  void add(const std::string& label, const std::string& curve, const std::string& column) {
    if (table_.rows() < 2 || !table_.has(column)) return;
    auto panel = std::ranges::find(panels_, label, [](const Panel& it) { return it.y.label; });
    if (panel == panels_.end()) panel = panels_.insert(panel, Panel{.y = {label}});
    const auto known = std::ranges::find(curves_, curve) - curves_.begin();
    if (known == curves_.size()) curves_.push_back(curve);
    panel->layers.push_back({.label = plain_label(curve),
                             .colour = known < 7 ? fmt::format("C{}", known) : "",
                             .size = 1,
                             .x = table_.numbers("time"),
                             .y = table_.numbers(column)});
  }

  bool is_ever_set(const std::string& column) const {
    return table_.has(column) &&
           std::ranges::any_of(table_.numbers(column), [](double it) { return it != 0; });
  }

  void finish(const RunSummary& run, std::vector<Figure>& figures) {
    if (panels_.empty()) return;
    const double end = table_.last(table_.column("time"));
    for (Panel& panel : panels_) {
      std::vector<double> later;
      for (Layer& layer : panel.layers) {
        later.insert(
            later.end(),
            layer.y.begin() + (std::ranges::lower_bound(layer.x, end / 20) - layer.x.begin()),
            layer.y.end());
        if (curves_.size() == 1 || curves_.size() > most_in_legend) layer.label.clear();
      }
      std::erase_if(later, [](double value) { return std::isnan(value); });
      if (later.empty()) later = {0};
      const auto [low, high] = extent_of(later);
      const double margin = std::max({0.08 * (high - low), -1e-3 * low, 1e-3 * high, 1e-4});
      panel.x.range = {0, end};
      panel.y.range = {low - margin, high + margin};
      if (!run.window) continue;
      panel.layers.push_back(Layer{Mark::boxes, "", "0.9"}
                                 .add(run.window->from, low - margin)
                                 .add(run.window->to, high + margin));
    }
    panels_.front().title =
        status_name(run.status) + (run.window ? "; means over the shaded time" : "");
    panels_.back().x.label = "$t$";
    figures.push_back({.name = name_,
                       .columns = 1,
                       .aspect = 0.3 + 0.12 / panels_.size(),
                       .shared_legend = true,
                       .panels = panels_,
                       .width = 6.4});
  }

 private:
  std::string name_;
  Table table_;
  std::vector<std::string> curves_;  ///< each keeps its colour from panel to panel
  std::vector<Panel> panels_;
};

void add_histories(const std::filesystem::path& folder, const RunSummary& run,
                   std::vector<Figure>& figures) {
  HistoryFigure forces("forces", folder / "forces.csv");
  for (std::size_t b = 0; b < run.bodies.size(); ++b) {
    for (const auto& [column, label] :
         {std::pair{"cd", "$C_d$"}, {"cl", "$C_l$"}, {"cs", "$C_s$"}, {"nusselt", "Nu"}}) {
      forces.add(label, run.bodies[b].name, fmt::format("{}_{}", column, b));
    }
  }
  for (const SideSummary& side : run.sides) {
    if (std::abs(side.nusselt.value_or(0)) > 1e-6)
      forces.add("Nu", side.name, "nusselt_" + side.name);
  }
  forces.finish(run, figures);
  HistoryFigure motion("motion", folder / "forces.csv");
  for (std::size_t b = 0; b < run.bodies.size(); ++b) {
    for (const auto& [column, label] : {std::pair{"x", "$\\Delta x$"},
                                        {"y", "$\\Delta y$"},
                                        {"z", "$\\Delta z$"},
                                        {"rotation", "degrees"},
                                        {"power", "power"}}) {
      const std::string name = fmt::format("{}_{}", column, b);
      if (motion.is_ever_set(name)) motion.add(label, run.bodies[b].name, name);
    }
  }
  motion.finish(run, figures);
  if (!run.probes.empty()) {
    HistoryFigure probes("probes", folder / "probes.csv");
    for (std::size_t p = 0; p < run.probes.size(); ++p) {
      for (const char part : {'u', 'v', 'w', 'p'}) {
        probes.add(fmt::format("${}$", part),
                   fmt::format("({:g})", fmt::join(run.probes[p].at, ", ")),
                   fmt::format("{}_{}", part, p));
      }
    }
    probes.finish(run, figures);
  }
  if (!run.bodies.empty()) return;
  HistoryFigure energy("energy", folder / "flow.csv");
  energy.add("kinetic energy", "", "kinetic_energy");
  energy.finish(run, figures);
}

/// The points of one piece of a wall.
struct WallPiece {
  std::vector<double> x, y, angle, values;

  /// Whether the last point lies about as near to the first as any to the next.
  bool closed() const {
    const auto gap = [&](std::size_t i, std::size_t j) {
      return std::hypot(x[i] - x[j], y[i] - y[j]);
    };
    double widest = 0;
    for (std::size_t i = 1; i < x.size(); ++i) widest = std::max(widest, gap(i - 1, i));
    return x.size() > 2 && gap(0, x.size() - 1) <= 3 * widest;
  }
  bool slender() const {
    return extent_of(x).high - extent_of(x).low > 2 * (extent_of(y).high - extent_of(y).low);
  }
};

/// Against x or the angle. Where the angle wraps, the line runs off one side and in at the other.
Layer wall_line(const WallPiece& piece, bool against_x) {
  const std::vector<double>& along = against_x ? piece.x : piece.angle;
  Layer line{.mark = Mark::joined, .marker = ".", .size = 2.5};
  for (std::size_t n = 0; n < along.size() + (piece.closed() ? 1 : 0); ++n) {
    const std::size_t i = n % along.size();
    const double jump = n == 0 || against_x ? 0 : 360 * std::round((along[i] - along[n - 1]) / 360);
    if (jump != 0) {
      line.add(along[i] - jump, piece.values[i])
          .add(NAN, NAN)
          .add(along[n - 1] + jump, piece.values[n - 1]);
    }
    line.add(along[i], piece.values[i]);
  }
  return line;
}

Figure wall_figure(const Table& surface, const std::string& column, const std::string& label,
                   const RunSummary& run) {
  const auto at = [&](std::size_t row, const std::string& name) {
    return surface(row, surface.column(name));
  };
  const bool moves = surface.has("own_x");
  std::map<std::pair<int, int>, WallPiece> pieces;
  for (std::size_t row = 0; row < surface.rows(); ++row) {
    WallPiece& piece = pieces[{at(row, "body"), at(row, "curve")}];
    piece.x.push_back(at(row, moves ? "own_x" : "x"));
    piece.y.push_back(at(row, moves ? "own_y" : "y"));
    piece.angle.push_back(at(row, "angle"));
    piece.values.push_back(at(row, column));
  }
  const bool in_plane = !surface.has("z");
  const bool slender =
      std::ranges::all_of(pieces, [](const auto& it) { return it.second.slender(); });
  const bool averaged = run.window && run.status != Status::steady && !moves;
  Panel panel{averaged ? "time mean" : fmt::format("$t$ = {:.5g}", run.field_time),
              {slender ? "$x$" : "degrees from the front"},
              {label}};
  int last_body = -1;
  for (auto& [owner, piece] : pieces) {
    const std::size_t count = piece.x.size();
    for (std::size_t i = 0; slender && in_plane && column == "cf" && i < count; ++i) {
      // Positive downstream on both sides.
      if (piece.x[std::min(i + 1, count - 1)] < piece.x[std::max<std::size_t>(i, 1) - 1])
        piece.values[i] *= -1;
    }
    Layer& layer =
        panel.layers.emplace_back(in_plane ? wall_line(piece, slender)
                                           : Layer{Mark::points, "", "", ".", 1.5,
                                                   slender ? piece.x : piece.angle, piece.values});
    layer.colour = fmt::format("C{}", owner.first);
    if (owner.first != last_body && run.bodies.size() > 1 && run.bodies.size() <= most_in_legend) {
      layer.label = plain_label(run.bodies.at(owner.first).name);
    }
    last_body = owner.first;
  }
  if (!slender) panel.x.range = {0, extent_of(surface.numbers("angle")).high > 180 ? 360.0 : 180.0};
  if (const auto [low, high] = extent_of(surface.numbers(column));
      slender && column == "cp" && low < high) {
    panel.y.range = {high + 0.05 * (high - low), low - 0.05 * (high - low)};  // suction upwards
  }
  return {.name = column, .columns = 1, .aspect = 0.66, .panels = {panel}, .width = 5.6};
}

/// A panel for each field, and in it a curve for each line.
Figure profile_figure(const Table& table, const RunSummary& run) {
  constexpr std::pair<const char*, const char*> shown[] = {
      {"u", "$u$"}, {"v", "$v$"},         {"w", "$w$"},
      {"p", "$p$"}, {"scalar", "scalar"}, {"vorticity", "$\\omega$"}};
  const std::vector<double> distance = table.numbers("distance");
  Figure figure{.name = "profiles", .shared_legend = true};
  for (const std::string prefix : {"", "mean_"}) {
    for (const auto& [column, label] : shown) {
      if (!table.has(prefix + column)) continue;
      Panel& panel = figure.panels.emplace_back(
          Panel{prefix.empty() ? fmt::format("$t$ = {:.5g}", run.field_time) : "time mean",
                {"distance along the line"},
                {label}});
      const std::vector<double> values = table.numbers(prefix + column);
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (row == 0 || distance[row] == 0) {
          const std::string name = table.text(row, "profile");
          const bool unnamed = name == std::to_string(panel.layers.size());
          panel.layers.push_back({.label = plain_label(unnamed ? "line " + name : name)});
        }
        panel.layers.back().add(distance[row], values[row]);
      }
    }
  }
  return figure;
}

void add_fields(const std::filesystem::path& folder, const RunSummary& run,
                std::vector<Figure>& figures) {
  for (const int normal : {2, 1}) {
    for (const std::string quantity : {"pressure", "vorticity", "speed", "scalar", "eddy_viscosity",
                                       "mean_speed", "mean_pressure", "mean_scalar"}) {
      Panel panel{quantity.starts_with("mean_") ? "time mean"
                                                : fmt::format("$t$ = {:.5g}", run.field_time)};
      panel.field = {folder, quantity, normal};
      if (run.trouble && run.trouble->at.size() > 3 - normal) {
        panel.title += run.status == Status::diverged ? ", the last sound field" : ", oscillating";
        panel.title += "; the ring marks where the trouble began";
        panel.layers.push_back(Layer{Mark::rings, "", "C2", "o", 12}.add(
            run.trouble->at[0], run.trouble->at[3 - normal]));
      }
      figures.push_back(
          {.name = normal == 2 ? quantity : quantity + "_xz", .columns = 1, .panels = {panel}});
    }
  }
}

}  // namespace

void draw_run_plots(const std::filesystem::path& folder, bool pdf) {
  std::vector<Figure> figures;
  const RunSummary run = read_summary(folder / "summary.json");
  add_histories(folder, run, figures);
  const Table surface = Table::from_csv(read_file(folder / "surface.csv"));
  for (const auto& [column, label] :
       {std::pair{"cp", "$C_p$"}, {"cf", "$C_f$"}, {"nusselt", "Nu"}}) {
    if (surface.rows() == 0 || !surface.has(column)) continue;
    if (!std::ranges::all_of(surface.numbers(column), [](double it) { return std::isfinite(it); }))
      continue;
    figures.push_back(wall_figure(surface, column, label, run));
  }
  if (exists(folder / "profiles.csv"))
    figures.push_back(profile_figure(Table::from_csv(read_file(folder / "profiles.csv")), run));
  if (exists(folder / "fields.h5")) add_fields(folder, run, figures);
  const PlotOutcome outcome = draw_figures(figures, folder / "plots", pdf);
  if (!outcome.drawn) throw OutputError(outcome.message);
}

}  // namespace ghostcell
