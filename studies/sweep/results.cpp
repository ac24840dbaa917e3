#include "studies/sweep/results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/sweep/richardson.hpp"

namespace ghostcell {
namespace {

constexpr int results_format = 1;

/// Fills columns run by run, and adds each when it is first named.
class ColumnFiller {
 public:
  explicit ColumnFiller(std::size_t runs) : runs_(runs) {}

  void add_run(const BatchRun& run) {
    add_body(run, 0);
    if (run.summary) {
      for (std::size_t b = 1; b < run.summary->bodies.size(); ++b) add_body(run, b);
      if (run.sound()) add_flow(*run.summary);
    }
    ++run_;
  }

  std::vector<ResultColumn> columns;

 private:
  void put(const ResultColumn& kind, std::optional<double> value) {
    auto column = std::find_if(columns.begin(), columns.end(),
                               [&](const ResultColumn& other) { return other.name == kind.name; });
    if (column == columns.end()) column = columns.insert(columns.end(), kind);
    column->values.resize(runs_);
    column->values[run_] = value;
  }

  void add_body(const BatchRun& run, std::size_t index) {
    const BodySummary body = run.body(index);
    const auto put_body = [&](ResultColumn kind, std::optional<double> value) {
      if (index > 0) kind.name += fmt::format("_{}", index);
      if (index > 0 && !kind.label.empty()) kind.label += fmt::format(" of body {}", index);
      put(kind, value);
    };
    put_body({"cd", "$C_d$", 2}, body.cd);
    put_body({"cl", "$C_l$", 2}, body.cl);
    put_body({"strouhal", "St", 2}, body.strouhal);
    if (index == 0) put({"alpha_max", R"(largest $\alpha$)"}, run.alpha_max());
    put_body({"cl_rms", "r.m.s. $C_l$", 2}, body.cl_rms);
    put_body({"nusselt", "Nu", 2}, body.nusselt);
    put_body({"wake_length", "wake length", 2}, body.wake_length);
    put_body({"separation_angle", ""}, body.separation_angle);
    put_body({"cl_amplitude", ""}, body.cl_amplitude);
    put_body({"cd_max", ""}, body.cd_max);
    put_body({"cl_max", ""}, body.cl_max);
    put_body({"cs", ""}, body.cs);
    put_body({"cm", ""}, body.cm);
    put_body({"surface_cd", "", 1}, body.surface.cd);
    put_body({"surface_cl", ""}, body.surface.cl);
    put_body({"cd_pressure", ""}, body.surface.cd_pressure);
    put_body({"cd_friction", ""}, body.surface.cd_friction);
    put_body({"base_pressure", ""}, body.surface.base_pressure);
    put_body({"force_gap", ""}, body.force_gap);
    put_body({"leak", ""}, body.leak);
  }

  void add_flow(const RunSummary& summary) {
    const bool no_body = summary.bodies.empty();
    put({"kinetic_energy", no_body ? "kinetic energy" : "", no_body ? 2 : 0},
        summary.kinetic_energy);
    for (const SideSummary& side : summary.sides) {
      put({"nusselt_" + side.name, no_body ? "Nu at " + side.name : "", no_body ? 2 : 0},
          side.nusselt);
    }
    for (std::size_t p = 0; p < summary.probes.size(); ++p) {
      const ProbeSummary& probe = summary.probes[p];
      for (std::size_t a = 0; a < probe.velocity.size(); ++a) {
        put({fmt::format("probe_{}_{}", p, "uvw"[a]), ""}, probe.velocity[a]);
      }
      put({fmt::format("probe_{}_p", p), ""}, probe.pressure);
      if (probe.scalar) put({fmt::format("probe_{}_scalar", p), ""}, probe.scalar);
    }
  }

  std::size_t runs_;
  std::size_t run_ = 0;
};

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

/// The lift of a symmetric flow is noise, which has no order.
bool is_noise(const std::vector<GridValue>& grids) {
  return std::all_of(grids.begin(), grids.end(),
                     [](const GridValue& grid) { return std::abs(grid.value) < 1e-6; });
}

std::vector<Cell> grid_study_cells(const std::vector<GridValue>& grids, int formal_order,
                                   const std::string& doubt_of_runs) {
  const GridStudy study = study_grids(grids, formal_order);
  const std::string& doubt = doubt_of_runs.empty() ? study.doubt : doubt_of_runs;
  const GridValue finest = *std::min_element(
      grids.begin(), grids.end(), [](GridValue a, GridValue b) { return a.spacing < b.spacing; });
  return {fmt::format("{:.6g}", finest.spacing),
          shown(finest.value, 6),
          shown(study.order, 3),
          shown(study.extrapolated, 6),
          shown(study.index ? std::optional(100 * *study.index) : std::nullopt, 3),
          doubt.empty() ? Cell("yes", Tone::good) : Cell("no: " + doubt, Tone::doubtful)};
}

}  // namespace

bool ResultColumn::empty() const {
  return std::none_of(values.begin(), values.end(), [](auto value) { return value.has_value(); });
}

SweepResults collect_results(const Campaign& campaign, const std::vector<BatchRun>& runs) {
  ColumnFiller filler(runs.size());
  for (const BatchRun& run : runs) filler.add_run(run);
  return {campaign, runs, std::move(filler.columns)};
}

std::string results_csv(const SweepResults& results) {
  const Campaign& campaign = results.campaign;
  ReportTable table;
  for (const Variation& variation : campaign.variations) table.columns.push_back(variation.key);
  table.columns.emplace_back("status");
  for (const ResultColumn& column : results.columns) table.columns.push_back(column.name);
  for (const char* name : {"body", "time", "steps", "cells", "warnings", "folder", "format"}) {
    table.columns.emplace_back(name);
  }
  const auto exact = [](auto value) { return fmt::format("{}", value); };
  for (std::size_t r = 0; r < results.runs.size(); ++r) {
    const BatchRun& run = results.runs[r];
    std::vector<Cell>& row = table.rows.emplace_back();
    for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
      row.emplace_back(campaign.value(r, v));
    }
    row.emplace_back(run.status());
    for (const ResultColumn& column : results.columns) {
      const std::optional<double> value = column.values[r];
      row.emplace_back(value ? exact(*value) : "");
    }
    const std::optional<RunSummary>& summary = run.summary;
    row.emplace_back(summary && !summary->bodies.empty() ? summary->bodies[0].name : "");
    row.emplace_back(summary ? exact(summary->time) : "");
    row.emplace_back(summary ? exact(summary->steps) : "");
    row.emplace_back(exact(run.cells));
    row.emplace_back(summary ? fmt::to_string(fmt::join(summary->warnings, " | ")) : run.failure);
    row.emplace_back("runs/" + run.job.name);
    row.emplace_back(exact(results_format));
  }
  return table_csv(table);
}

std::optional<ReportTable> grid_study_table(const SweepResults& results) {
  const std::optional<std::size_t> varied = results.campaign.find("grid.spacing");
  if (!varied) return std::nullopt;
  ReportTable table{
      "grid_study",
      "From the three finest sound runs. The index is an error band on the finest value. It covers "
      "the spacing alone: not the size of the domain, nor the growth of the cells.",
      {"runs", "quantity", "finest spacing", "value", "observed order", "extrapolated",
       "convergence index (%)", "asymptotic range"}};
  for (const std::vector<std::size_t>& line : results.campaign.lines_along(*varied)) {
    const std::string others = results.campaign.describe(line[0], {*varied});
    for (const ResultColumn& column : results.columns) {
      std::vector<GridValue> grids;
      for (const std::size_t run : line) {
        const std::optional<double> value = column.values[run];
        if (value) grids.push_back({results.runs[run].spacing, *value});
      }
      if (column.formal_order == 0 || is_noise(grids)) continue;
      std::vector<Cell> row =
          grid_study_cells(grids, column.formal_order, doubt_about_runs(results, line));
      row.insert(row.begin(), {others.empty() ? "all" : others, column.name});
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

}  // namespace ghostcell
