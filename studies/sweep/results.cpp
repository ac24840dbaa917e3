#include "studies/sweep/results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ghostcell/verify/convergence.hpp"

namespace ghostcell {
namespace {

constexpr int results_format = 1;

/// What the grids of one study cannot tell by their numbers alone.
std::string doubt_about_runs(const SweepResults& results, const std::vector<std::size_t>& line) {
  std::string first;
  for (const std::size_t run : line) {
    if (!results.runs[run].sound()) continue;
    const std::string status = results.runs[run].status();
    if (status == "unsteady") return "a run had not settled";
    if (first.empty()) first = status;
    if (status != first) return "some runs are steady and some periodic";
  }
  return {};
}

/// A flow that is not steady also has the step's error, which is of second order.
int formal_order_of_runs(const SweepResults& results, const std::vector<std::size_t>& line) {
  const BatchRun& finest = results.runs[std::ranges::min(
      line, {}, [&](std::size_t run) { return results.runs[run].spacing; })];
  return finest.status() == "steady" ? formal_order(finest.summary) : 2;
}

std::vector<Cell> grid_study_cells(const std::vector<verify::GridValue>& grids, int order,
                                   const std::string& doubt_of_runs) {
  const verify::Extrapolation fit = verify::extrapolate(grids, order);
  const std::string& doubt = doubt_of_runs.empty() ? fit.doubt : doubt_of_runs;
  const verify::GridValue finest = std::ranges::min(grids, {}, &verify::GridValue::spacing);
  return {fmt::format("{:.6g}", finest.spacing),
          shown(finest.value, 6),
          shown(fit.order, 3),
          shown(fit.order ? fit.limit : NAN, 6),
          shown(100 * fit.band.value_or(NAN) / std::abs(finest.value), 3),
          doubt.empty() ? Cell("yes") : Cell("no: " + doubt, Tone::doubtful)};
}

}  // namespace

bool SweepResults::varies(const Quantity& quantity, const std::vector<std::size_t>& line) const {
  const std::size_t column = values.column(quantity.key());
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const std::size_t run : line) {
    low = std::fmin(low, values(run, column));
    high = std::fmax(high, values(run, column));
  }
  return quantity.matters() && high - low > 1e-9 * std::abs(high);
}

SweepResults collect_results(const Campaign& campaign, const std::vector<BatchRun>& runs) {
  SweepResults results{campaign, runs};
  Table& values = results.values;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    for (const Quantity& quantity : quantities_of(runs[r].summary)) {
      if (!values.has(quantity.key())) {
        values.add_column(quantity.key());
        results.quantities.push_back(quantity);
      }
      const std::size_t column = values.column(quantity.key());
      values.set(r, column, quantity.value.value_or(NAN));
      if (quantity.matters()) results.quantities[column] = quantity;
    }
  }
  return results;
}

std::string results_csv(const SweepResults& results) {
  const Campaign& campaign = results.campaign;
  Table table;
  for (const Variation& variation : campaign.variations) table.add_column(variation.key);
  table.add_column("status");
  for (const std::string& name : results.values.names()) table.add_column(name);
  for (const char* name : {"body", "time", "steps", "cells", "warnings", "folder", "format"}) {
    table.add_column(name);
  }
  const auto exact = [](auto value) { return fmt::format("{}", value); };
  for (std::size_t r = 0; r < results.runs.size(); ++r) {
    const BatchRun& run = results.runs[r];
    std::vector<Cell> row;
    row.reserve(table.columns());
    for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
      row.emplace_back(campaign.value(r, v));
    }
    row.emplace_back(run.status());
    for (std::size_t c = 0; c < results.values.columns(); ++c) {
      row.push_back(results.values.cell(r, c));
    }
    const std::optional<RunSummary>& summary = run.summary;
    row.emplace_back(summary && !summary->bodies.empty() ? summary->bodies[0].name : "");
    row.emplace_back(summary ? exact(summary->time) : "");
    row.emplace_back(summary ? exact(summary->steps) : "");
    row.emplace_back(exact(run.cells));
    row.emplace_back(summary ? fmt::to_string(fmt::join(summary->warnings, " | ")) : run.failure);
    row.emplace_back("runs/" + run.job.name);
    row.emplace_back(exact(results_format));
    table.add_cells(std::move(row));
  }
  return table.csv();
}

std::optional<Table> grid_study_table(const SweepResults& results) {
  const Campaign& campaign = results.campaign;
  const std::optional<std::size_t> refined = campaign.find("grid.refine");
  const std::optional<std::size_t> varied = refined ? refined : campaign.find("grid.spacing");
  if (!varied) return std::nullopt;
  Table table{"grid_study",
              fmt::format("The index is a band on the finest value, by the procedure of Eça and "
                          "Hoekstra (2014). It is not the whole error: it leaves out {}the size of "
                          "the box, the settling of each run and a fixed time step. “ghostcell "
                          "converge” includes them.",
                          refined ? "" : "the cells outside the uniform box, "),
              {"runs", "quantity", "finest spacing", "value", "observed order", "extrapolated",
               "convergence index (%)", "asymptotic range"}};
  for (const std::vector<std::size_t>& line : campaign.lines_along(*varied)) {
    const std::string others = campaign.describe(line[0], {*varied});
    for (const Quantity& quantity : results.quantities) {
      const bool studied = !quantity.history.empty() || quantity.name == "wake_length";
      const bool minor = quantity.label.empty() && quantity.name != "surface_cd" &&
                         quantity.name != "pressure_difference";
      if (!studied || minor || !results.varies(quantity, line)) continue;
      std::vector<verify::GridValue> grids;
      for (const std::size_t run : line) {
        const double value = results.values(run, results.values.column(quantity.key()));
        if (std::isfinite(value)) grids.push_back({results.runs[run].spacing, value});
      }
      std::vector<Cell> row = grid_study_cells(grids, formal_order_of_runs(results, line),
                                               doubt_about_runs(results, line));
      row.insert(row.begin(), {others.empty() ? "all" : others, quantity.key()});
      table.add_cells(std::move(row));
    }
  }
  return table;
}

}  // namespace ghostcell
