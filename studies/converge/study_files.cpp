// converge.json and report.html.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "studies/converge/study.hpp"
#include "studies/output/files.hpp"
#include "studies/report/report.hpp"

namespace ghostcell {
namespace {

constexpr int converge_format = 1;
constexpr std::size_t most_drawn_values = 6;

std::string study_json(const ConvergenceStudy& study) {
  using Json = nlohmann::ordered_json;
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json file{{"format", converge_format},   {"version", GHOSTCELL_VERSION},
            {"quantities", Json::array()}, {"errors", Json::array()},
            {"grids", Json::array()},      {"checks", Json::array()},
            {"ending", study.ending},      {"advice", study.advice()}};
  for (const BandedValue& value : study.values) {
    const BandParts& parts = value.parts;
    Json entry{{"name", value.quantity.name},
               {"body", or_null(value.quantity.body)},
               {"value", value.value()},
               {"band", or_null(value.band)},
               {"order", or_null(value.fit.order)},
               {"parts",
                {{"grid", or_null(parts.grid)},
                 {"time", or_null(parts.time)},
                 {"domain", or_null(parts.domain)},
                 {"settling", or_null(parts.settling)}}},
               {"extrapolated", value.fit.limit},
               {"scatter", value.fit.scatter},
               {"box_correction", value.box_correction},
               {"values", Json::array()},
               {"doubt", value.band ? value.fit.doubt : value.no_band},
               {"reference", value.reference ? Json(value.reference->value) : Json()}};
    for (const verify::GridValue& grid : value.grids) entry["values"].push_back(grid.value);
    file["quantities"].push_back(entry);
  }
  for (const ErrorNorm& error : study.errors) {
    file["errors"].push_back({{"field", error.field},
                              {"norm", error.norm},
                              {"values", error.values},
                              {"order", error.order}});
  }
  for (const Rung& rung : study.runs.grids) {
    file["grids"].push_back({{"refine", rung.factor},
                             {"spacing", rung.spacing},
                             {"cells", rung.run.cells},
                             {"status", rung.run.status()},
                             {"folder", "runs/" + rung.run.job.name}});
  }
  for (const verify::Check& check : study.checks()) {
    file["checks"].push_back({{"name", check.name},
                              {"passed", check.passed()},
                              {"measured", check.measured},
                              {"limit", check.limit}});
  }
  return file.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<Block> study_opening(const ConvergenceStudy& study) {
  std::vector<Block> blocks;
  for (const verify::Check& check : study.checks()) {
    blocks.emplace_back(Paragraph{study.sentence(check), tone_of(check)});
  }
  blocks.emplace_back(Paragraph{study.remarks()});
  return blocks;
}

Table values_table(const ConvergenceStudy& study) {
  Table table{"values",
              "Each value is the finest grid's, and its band is the sum of the four parts. A dash "
              "marks what was not varied. The reference is green inside the band, and red outside. "
              "Values that are zero but for noise are in converge.json only.",
              {"quantity", "value ± band", "band, %", "grid", "time step", "settling", "box",
               "order", "reference", "remark"}};
  if (!study.runs.boxes.empty()) table.caption += " Each value is also corrected for the box.";
  for (const BandedValue& value : study.values) {
    if (!value.quantity.matters()) continue;
    const auto part = [](std::optional<double> size) { return size == 0.0 ? "0" : shown(size, 2); };
    Cell reference = no_value;
    if (value.reference) {
      reference = {value.reference->printed + ", " + value.reference->source,
                   !value.band               ? Tone::plain
                   : value.holds_reference() ? Tone::good
                                             : Tone::bad};
    }
    table.add_cells({value.quantity.key(), shown_with_band(value.value(), value.band),
                     shown(100 * value.relative_band(), 2), part(value.parts.grid),
                     part(value.parts.time), part(value.parts.settling), part(value.parts.domain),
                     shown(value.fit.order, 2), reference,
                     value.band ? Cell(value.fit.doubt) : Cell(value.no_band, Tone::doubtful)});
  }
  return table;
}

/// The values with their band, and on logarithmic axes their distances from the fit's limit.
std::array<Panel, 2> value_panels(BandedValue value) {
  value.grids.erase(value.grids.begin(),
                    value.grids.end() - std::min(value.grids.size(), verify::most_fitted_grids));
  const std::string label =
      value.quantity.label.empty() ? plain_label(value.quantity.key()) : value.quantity.label;
  Panel plain{label + " = " + shown_with_band(value.value(), value.band),
              {"spacing", Interval{0, 1.05 * value.grids[0].spacing}},
              {label}};
  Panel logarithmic{value.fit.order ? fmt::format("observed order {:.2f}", *value.fit.order)
                                    : "scatter hides the order",
                    {"spacing", {}, true},
                    {"distance from the limit", {}, true}};
  const double fine = value.grids.back().spacing;
  const double coarse = value.grids.front().spacing;
  Layer points{Mark::points, "runs", "C0", "o", 5.5};
  Layer distances = points;
  for (const verify::GridValue& grid : value.grids) {
    points.add(grid.spacing, grid.value);
    distances.add(grid.spacing, std::abs(grid.value - value.fit.limit));
  }
  Layer fit{Mark::line, "least-squares fit", "C0"};
  Layer fit_distance = fit;
  for (int i = 0; i <= 50; ++i) {
    fit.add(coarse * i / 50, value.fit.at(coarse * i / 50));
    const double spacing = fine * std::pow(coarse / fine, i / 50.0);
    fit_distance.add(spacing, std::abs(value.fit.at(spacing) - value.fit.limit));
  }
  plain.layers = {points, fit};
  logarithmic.layers = {distances, fit_distance};
  if (value.band) {
    const auto shade = [&](double left, double low, double high) {
      const double right = 1.05 * coarse;
      return Layer{Mark::polygon, "band", "#D6E6F2"}
          .add(left, low)
          .add(right, low)
          .add(right, high)
          .add(left, high);
    };
    plain.layers.push_back(shade(0, value.value() - *value.band, value.value() + *value.band));
    const double least =
        std::clamp(std::ranges::min(distances.y), 1e-3 * *value.band, *value.band) / 2;
    logarithmic.layers.push_back(shade(fine / 1.05, least, *value.band));
    if (least > 0)
      logarithmic.y.range = {least, 2 * std::max(*value.band, std::ranges::max(distances.y))};
    logarithmic.x.range = {fine / 1.05, 1.05 * coarse};
  }
  if (value.reference) {
    plain.layers.push_back(Layer{Mark::dashed, "reference", "k"}
                               .add(0, value.reference->value)
                               .add(1.05 * coarse, value.reference->value));
  }
  return {plain, logarithmic};
}

Figure values_figure(const ConvergenceStudy& study) {
  Figure figure{
      "convergence",
      "Left: the value on each fitted grid, with the band round the finest. Right: each value's "
      "distance from the limit of the fit, on logarithmic axes; the shade reaches up to "
      "the band.",
      2, 0.62, true};
  if (!study.runs.boxes.empty()) {
    figure.caption +=
        " The runs are in the largest box; the band includes the step from there to an endless "
        "one.";
  }
  std::vector<const BandedValue*> drawn;
  for (const BandedValue& value : study.values) {
    const bool main = value.chosen || value.reference || !value.quantity.label.empty();
    if (main && value.quantity.matters() && value.grids.size() >= 3) drawn.push_back(&value);
  }
  std::stable_partition(drawn.begin(), drawn.end(), [](const auto& one) { return one->chosen; });
  drawn.resize(std::min(drawn.size(), most_drawn_values));
  for (const BandedValue* value : drawn) {
    for (const Panel& panel : value_panels(*value)) figure.panels.push_back(panel);
  }
  return figure;
}

void add_error_norms(const ConvergenceStudy& study, ReportPage& report) {
  Figure figure{
      "errors",
      "The errors against the exact solution. Each order is fitted to the four finest grids.", 3,
      0.95};
  Table table{
      "error_norms", "The same in numbers.", {"field", "norm", "on the finest grid", "order"}};
  for (const ErrorNorm& error : study.errors) {
    if (figure.panels.empty() || figure.panels.back().title != error.field) {
      figure.panels.push_back({error.field, {"spacing", {}, true}, {"error", {}, true}});
    }
    Layer line{Mark::joined, fmt::format("{}: order {:.2f}", error.norm, error.order)};
    for (std::size_t i = 0; i < error.values.size(); ++i)
      line.add(study.runs.grids[i].spacing, error.values[i]);
    figure.panels.back().layers.push_back(line);
    table.add_cells(
        {error.field, error.norm, shown(error.values.back(), 3), shown(error.order, 3)});
  }
  figure.columns = std::max<int>(2, figure.panels.size());
  report.add(Heading{"Errors"});
  report.add(std::move(figure));
  report.add(std::move(table));
}

Table rungs_table(const ConvergenceStudy& study) {
  const BandedValue* widest = study.widest();
  const std::string key = widest != nullptr ? widest->quantity.key() : "kinetic_energy";
  Table table{"runs",
              "Each run's folder holds what “ghostcell run” writes.",
              {"run", "use", "spacing", "cells", "status", key, "steps", "seconds", "warnings"}};
  const auto add = [&](const Rung& rung, const Cell& use) {
    const RunSummary summary = rung.run.summary.value_or(RunSummary{});
    table.add_cells({{rung.run.job.name, Tone::plain, "runs/" + rung.run.job.name + "/"},
                     use,
                     shown(rung.spacing),
                     std::to_string(rung.run.cells),
                     rung.run.status(),
                     shown(quantity_value(rung.run.summary, key), 6),
                     std::to_string(summary.steps),
                     fmt::format("{:.1f}", summary.timing.flow_seconds()),
                     fmt::to_string(fmt::join(summary.warnings, "; "))});
  };
  const StudyRuns& runs = study.runs;
  for (const Rung& rung : runs.left_out) add(rung, {"left out", Tone::doubtful});
  for (std::size_t i = 0; i < runs.grids.size(); ++i) {
    add(runs.grids[i], i + verify::most_fitted_grids < runs.grids.size() ? "a start" : "grid");
  }
  if (runs.half_step) add(*runs.half_step, "time step");
  for (const Rung& rung : runs.boxes) add(rung, "box");
  return table;
}

}  // namespace

void write_study(const ConvergenceStudy& study, const std::filesystem::path& folder) {
  write_file(folder / "converge.json", study_json(study));
  ReportPage report{"Convergence of " + study.title, study_opening(study)};
  if (!study.errors.empty()) add_error_norms(study, report);
  report.add(Heading{"Values and their bands"});
  report.add(values_table(study));
  if (Figure figure = values_figure(study); !figure.panels.empty()) report.add(std::move(figure));
  report.add(Heading{"Method and runs"});
  report.add(Paragraph{
      "The grids are one smooth family. The grid's part follows the least-squares procedure of Eça "
      "and "
      "Hoekstra (2014, J. Comput. Phys. 262:104): a power of the spacing is fitted to the five "
      "finest grids, "
      "and the finest value's distance from its limit is multiplied by a factor of safety. To that "
      "come three "
      "standard deviations of the scatter about the fit, which arises from how the walls cut the "
      "cells. The time "
      "step's part is from a run at half the step, the settling's from the finest run's history, "
      "and the box's from the same fit to boxes of four sizes. A band covers numerical error only, "
      "not that of the physical model."});
  report.add(rungs_table(study));
  report.add(Listing{"Every setting of the case, as resolved", study.resolved_case});
  report.add(provenance_table());
  write_report(std::move(report), folder);
}

}  // namespace ghostcell
