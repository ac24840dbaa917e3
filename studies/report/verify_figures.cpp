// The pictures of `ghostcell verify`.
#include <fmt/format.h>

#include <algorithm>
#include <complex>

#include "ghostcell/recon/scheme.hpp"
#include "studies/output/figure.hpp"
#include "studies/report/verify_files.hpp"

namespace ghostcell {
namespace {

std::vector<std::string> dotted_parts(const std::string& name) {
  std::vector<std::string> parts(1);
  for (const char letter : name) {
    if (letter == '.') {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

/// The schemes, and the one variant of them that the studies name.
std::vector<std::string> drawn_schemes() {
  std::vector<std::string> names = scheme_names();
  names.emplace_back("second_layer");
  return names;
}

Layer scheme_layer(const std::string& scheme, Mark mark) {
  const std::vector<std::string> names = drawn_schemes();
  const std::size_t place = std::ranges::find(names, scheme) - names.begin();
  return {mark, scheme, fmt::format("C{}", place), {"os^vDPXh"[place % 8]}};
}

template <class Element>
Element& named(std::vector<Element>& all, std::string Element::*name, const std::string& wanted) {
  const auto found = std::ranges::find(all, wanted, name);
  if (found != all.end()) return *found;
  all.emplace_back().*name = wanted;
  return all.back();
}

/// The picture that a study's quantity belongs to. Of a flow's many only the main ones do.
std::string sheet_of(const std::vector<std::string>& study, const std::string& quantity) {
  if (study[0] == "surface" || study.size() < 2) return study[0];
  if (study[1] == "reconstruction" || study[1] == "poisson") return study[1];
  const bool main = quantity == "scalar" ||
                    (study[1] != "buoyancy" && (quantity == "velocity" || quantity == "torque"));
  return main ? "flows" : "";
}

void add_errors(const verify::Findings& findings, std::vector<Figure>& figures) {
  std::vector<std::string> study = dotted_parts(findings.study);
  std::string scheme = "hgc";
  if (std::ranges::count(drawn_schemes(), study.back()) > 0) {
    scheme = study.back();
    study.pop_back();
  }
  std::string title;
  for (std::size_t i = 1; i < study.size(); ++i) title += (i > 1 ? ", " : "") + study[i];
  std::ranges::replace(title, '_', ' ');
  const Table& errors = findings.table.errors();
  for (const std::string& column : errors.names()) {
    const std::string quantity = column.substr(0, column.find(','));
    const std::string sheet = sheet_of(study, quantity);
    if (!column.ends_with(",all,L2") || sheet.empty()) continue;
    Figure& figure = named(figures, &Figure::name, sheet);
    Panel& panel = named(figure.panels, &Panel::title, fmt::format("{}: {}", title, quantity));
    panel.x = {std::ranges::count(study, "time") > 0 ? "time step" : "spacing", {}, true};
    panel.y = {"$L_2$ error", {}, true};
    Layer& line = panel.layers.emplace_back(scheme_layer(scheme, Mark::joined));
    const double order = findings.table.order(quantity);
    line.label += std::isfinite(order) ? fmt::format(": order {:.2f}", order) : ": failed";
    line.x = findings.table.steps();
    line.y = errors.numbers(column);
    figure.columns = figure.panels.size() % 4 == 0 ? 4 : 3;
    figure.width = 3.5 * figure.columns;
    figure.aspect = 0.95;
  }
}

/// The legend goes below the lines.
void make_room_for_orders(Panel& panel) {
  double low = HUGE_VAL;
  double high = 0;
  for (const Layer& line : panel.layers) {
    for (const double error : line.y) {
      if (line.mark != Mark::joined || !(error > 0)) continue;
      low = std::min(low, error);
      high = std::max(high, error);
    }
  }
  if (low < high)
    panel.y.range = {low * std::pow(low / high, 0.1 * panel.layers.size()), 1.5 * high};
}

void add_limit(const Table& curve, const std::string& study, Figure& figure) {
  Panel& panel = named(figure.panels, &Panel::title, "A wall along the grid");
  panel.x.label = "Courant number";
  panel.y.label = R"($\alpha_\max$)";
  if (panel.layers.empty()) {
    panel.layers = {{Mark::line, "closed form", "grey", "", 0, curve.numbers("courant"),
                     curve.numbers("closed_form")},
                    Layer{Mark::rings, "the paper", "k", "s", 9}.add(1.7, 0.77)};
  }
  panel.layers.push_back({Mark::points, "eigenvalues, " + study, "k",
                          panel.layers.size() == 2 ? "+" : "x", 7, curve.numbers("courant"),
                          curve.numbers("computed")});
}

void add_tilted_walls(const Table& curve, const std::string& scheme, Figure& figure) {
  Panel& panel =
      named(figure.panels, &Panel::title, "Straight walls at 0 to 45 degrees, Courant 1.7");
  panel.x.label = R"(largest $\alpha$)";
  panel.y = {"growth per step", {}, true};
  if (panel.layers.empty()) {
    panel.layers = {
        Layer{Mark::dashed, R"(the paper's $\alpha_\max$)", "grey"}.add(0.77, 1).add(0.77, 1)};
  }
  Layer& points = panel.layers.emplace_back(scheme_layer(scheme, Mark::rings));
  points.x = curve.numbers("alpha");
  points.y = curve.numbers("growth");
  for (const double growth : points.y)
    panel.layers[0].y[1] = std::fmax(panel.layers[0].y[1], growth);
}

/// The map holds the upper half plane, and the lower is its mirror image.
Panel pseudospectrum_panel(const Table& map, const Table& eigenvalues, const std::string& scheme) {
  const std::vector<double> real = map.numbers("re");
  const std::vector<double> imaginary = map.numbers("im");
  const std::vector<double> epsilon = map.numbers("eps");
  const int across = static_cast<int>(std::ranges::count(imaginary, imaginary[0]));
  const int up = static_cast<int>(real.size()) / across;
  const double step = real[1] - real[0];
  Raster sizes{R"($\log_{10} \varepsilon$)", {}, {}, {}, {-3, -0.5}};
  for (int i = 0; i <= across; ++i) sizes.x.push_back(real[0] + (i - 0.5) * step);
  for (int j = 1 - up; j <= up; ++j) sizes.y.push_back((j - 0.5) * imaginary[across]);
  Raster growth = sizes;
  for (int j = 1 - up; j < up; ++j) {
    for (int i = 0; i < across; ++i) {
      const int place = std::abs(j) * across + i;
      const double size = std::log10(std::max(epsilon[place], 1e-12));
      sizes.values.push_back(size < sizes.range.high ? size : NAN);
      const std::complex z(real[place], imaginary[place]);
      growth.values.push_back(std::abs(1.0 + z * (1.0 + z / 2.0 * (1.0 + z / 3.0))) - 1);
    }
  }
  return {.title = fmt::format(R"({}, $\alpha$ = {:.2f})", scheme, eigenvalues.numbers("alpha")[0]),
          .x = {R"(Re $\lambda\,\Delta t$)"},
          .y = {R"(Im $\lambda\,\Delta t$)"},
          .to_scale = true,
          .layers = {{Mark::points,
                      "eigenvalues at Courant 1.7; the black line bounds RK3's stable region", "C1",
                      ".", 3, eigenvalues.numbers("re"), eigenvalues.numbers("im")}},
          .raster = sizes,
          .zero_line = growth};
}

void add_curves(const verify::Findings& findings, std::vector<Figure>& figures) {
  const std::string scheme = dotted_parts(findings.study).back();
  for (const Table& curve : findings.series) {
    if (curve.name == "alpha_max")
      add_limit(curve, scheme, named(figures, &Figure::name, "alpha_max"));
    if (curve.name == "tilted")
      add_tilted_walls(curve, scheme, named(figures, &Figure::name, "alpha_max"));
    if (!curve.name.ends_with(".map")) continue;
    const auto eigenvalues = std::ranges::find(
        findings.series, curve.name.substr(0, curve.name.size() - 3) + "eigenvalues", &Table::name);
    Figure& figure = named(figures, &Figure::name, "pseudospectra");
    figure.panels.push_back(
        pseudospectrum_panel(curve, *eigenvalues, dotted_parts(findings.under(curve.name)).at(2)));
    figure.columns = static_cast<int>(figure.panels.size());
    figure.width = 3.2 * figure.columns;
    figure.aspect = 0.95;
    figure.shared_legend = true;
  }
}

}  // namespace

void draw_verify_plots(const std::filesystem::path& folder,
                       const std::vector<verify::Findings>& all) {
  std::vector<Figure> figures;
  for (const verify::Findings& findings : all) {
    add_errors(findings, figures);
    add_curves(findings, figures);
  }
  for (Figure& figure : figures) {
    for (Panel& panel : figure.panels) make_room_for_orders(panel);
  }
  const PlotOutcome outcome = draw_figures(figures, folder, false);
  if (!outcome.drawn) fmt::print(stderr, "warning: {}\n", outcome.message);
}

}  // namespace ghostcell
