#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>

#include "studies/report/status_marks.hpp"
#include "studies/sweep/results.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t most_curves = 10;
constexpr std::size_t most_panels = 12;
constexpr double curve_gap = std::numeric_limits<double>::quiet_NaN();

/// The name of a case key on an axis: "Reynolds number", or else its words.
std::string axis_label(const std::string& key) {
  static const std::map<std::string, std::string> labels{
      {"flow.reynolds", "Reynolds number"}, {"flow.viscosity", "viscosity"},
      {"time.courant", "Courant number"},   {"time.end", "end time"},
      {"grid.refine", "grid refinement"},   {"grid.stretch", "growth per cell"},
      {"method.scheme", "scheme"},          {"method.alpha_limit", R"(limit on $\alpha$)"},
      {"scalar.prandtl", "Prandtl number"}, {"body.0.angle", "angle of attack, degrees"}};
  if (const auto known = labels.find(key); known != labels.end()) return known->second;
  std::string words = plain_label(key);
  std::ranges::replace_if(
      words, [](char letter) { return letter == '.' || letter == '_'; }, ' ');
  return words;
}

/// Where the values of a variation lie: at their numbers, or words side by side.
struct VariationAxis {
  PlotAxis axis;
  std::vector<double> places;

  explicit VariationAxis(const Variation& variation) : axis{axis_label(variation.key)} {
    if (const auto numbers = variation.numbers()) {
      places = *numbers;
      const auto [low, high] = std::minmax_element(places.begin(), places.end());
      const double mean = std::accumulate(places.begin(), places.end(), 0.0) / places.size();
      axis.logarithmic = *low > 0 && *high >= 10 * *low && mean < 0.45 * (*low + *high);
      return;
    }
    for (const std::string& value : variation.values) {
      places.push_back(static_cast<double>(places.size()));
      axis.names.push_back(plain_label(value));
    }
  }

  std::vector<std::size_t> left_to_right() const {
    std::vector<std::size_t> order(places.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return places[a] < places[b]; });
    return order;
  }

  Mark mark() const {
    if (!axis.names.empty()) return Mark::points;
    return places.size() > 40 ? Mark::line : Mark::joined;
  }
};

std::vector<Layer> one_curve_each(const SweepResults& results, std::size_t column,
                                  std::size_t variation) {
  const VariationAxis along(results.campaign.variations[variation]);
  std::vector<Layer> curves;
  for (const std::vector<std::size_t>& line : results.campaign.lines_along(variation)) {
    Layer curve{along.mark(), plain_label(results.campaign.describe(line[0], {variation}))};
    for (const std::size_t i : along.left_to_right()) {
      curve.add(along.places[i], results.values(line[i], column));
    }
    curves.push_back(std::move(curve));
  }
  return curves;
}

std::vector<Layer> spread_of_curves(const SweepResults& results, std::size_t column,
                                    std::size_t variation) {
  const VariationAxis along(results.campaign.variations[variation]);
  const auto lines = results.campaign.lines_along(variation);
  std::vector<Layer> spread{
      {along.mark(), "largest"}, {along.mark(), "median"}, {along.mark(), "smallest"}};
  for (const std::size_t i : along.left_to_right()) {
    std::vector<double> values;
    for (const std::vector<std::size_t>& line : lines) {
      const double value = results.values(line[i], column);
      if (std::isfinite(value)) values.push_back(value);
    }
    std::sort(values.begin(), values.end());
    if (values.empty()) values.push_back(curve_gap);
    spread[0].add(along.places[i], values.back());
    spread[1].add(along.places[i],
                  (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2);
    spread[2].add(along.places[i], values.front());
  }
  return spread;
}

/// Reynolds number across and Courant number up, if they are varied; else the longest lists.
std::vector<std::size_t> map_variations(const Campaign& campaign) {
  std::vector<std::size_t> order;
  for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
    if (campaign.leader(v) == v) order.push_back(v);
  }
  const auto priority = [&](std::size_t v) {
    const Variation& variation = campaign.variations[v];
    return std::tuple(variation.values.size() > 1, variation.key == "flow.reynolds",
                      variation.key == "time.courant", variation.values.size());
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return priority(a) > priority(b); });
  order.resize(std::min<std::size_t>(order.size(), 2));
  return order;
}

}  // namespace

Figure curves_figure(const SweepResults& results, std::size_t variation) {
  const Variation& varied = results.campaign.variations[variation];
  const bool crowded = results.runs.size() / varied.values.size() > most_curves;
  Figure figure{fmt::format("curves_{}", variation + 1), "Against " + varied.key};
  for (const Variation& other : results.campaign.variations) {
    if (other.paired_with == varied.key) figure.caption += ", paired with " + other.key;
  }
  figure.caption += crowded ? ", with the spread over the other varied keys." : ".";
  if (!std::ranges::all_of(results.runs, &BatchRun::sound)) {
    figure.caption += " A run that is not sound leaves a gap.";
  }
  figure.shared_legend = true;
  const auto lines = results.campaign.lines_along(variation);
  for (std::size_t column = 0; column < results.quantities.size(); ++column) {
    const Quantity& quantity = results.quantities[column];
    const auto varies = [&](const auto& line) { return results.varies(quantity, line); };
    if (quantity.label.empty() || std::ranges::none_of(lines, varies)) continue;
    if (figure.panels.size() == most_panels) break;
    Panel panel{"", VariationAxis(varied).axis, {quantity.label}};
    panel.layers = (crowded ? spread_of_curves : one_curve_each)(results, column, variation);
    figure.panels.push_back(std::move(panel));
  }
  figure.columns = figure.panels.size() == 3 || figure.panels.size() > 4 ? 3 : 2;
  return figure;
}

std::optional<Figure> stability_figure(const SweepResults& results) {
  std::set<std::string> statuses;
  for (const BatchRun& run : results.runs) {
    if (run.finished()) statuses.insert(run.status());
  }
  statuses.erase("unsteady");  // which tells of a run's length, not of its stability
  const bool all_sound = std::ranges::all_of(
      results.runs, [](const BatchRun& run) { return run.sound() || !run.finished(); });
  if (statuses.size() < (all_sound ? 2 : 1)) return std::nullopt;
  const Campaign& campaign = results.campaign;
  const std::vector<std::size_t> mapped = map_variations(campaign);
  const bool flat = mapped.size() == 1;
  const VariationAxis across(campaign.variations[mapped[0]]);
  const VariationAxis up(flat ? Variation{"", {""}} : campaign.variations[mapped[1]]);
  const bool crowded = campaign.runs() / (across.places.size() * up.places.size()) > most_panels;

  std::vector<std::string> titles;
  std::map<std::tuple<std::size_t, double, double>, std::string> worst;
  for (std::size_t run = 0; run < campaign.runs(); ++run) {
    const std::string title = crowded ? "" : plain_label(campaign.describe(run, mapped));
    const std::size_t panel = std::find(titles.begin(), titles.end(), title) - titles.begin();
    if (panel == titles.size()) titles.push_back(title);
    const std::string status = results.runs[run].status();
    std::string& kept = worst[{panel, across.places[campaign.choice(run, mapped[0])],
                               flat ? 0 : up.places[campaign.choice(run, mapped[1])]}];
    if (kept.empty() || status_severity(status) > status_severity(kept)) kept = status;
  }

  Figure figure{"stability_map", crowded ? "The worst status over the other varied keys."
                                         : "The status of each run."};
  figure.columns = titles.size() == 3 || titles.size() > 4 ? 3 : 2;
  figure.aspect = flat ? 0.3 : 0.8;
  figure.shared_legend = true;
  for (const std::string& title : titles) figure.panels.push_back({title, across.axis, up.axis});
  const double size = std::clamp(100.0 / std::max(across.places.size(), up.places.size()), 2., 7.);
  for (const auto& [place, status] : worst) {
    const auto [panel, x, y] = place;
    mark_status(figure.panels[panel], status, x, y, size);
  }
  return figure;
}

}  // namespace ghostcell
