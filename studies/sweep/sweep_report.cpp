#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "studies/sweep/record.hpp"
#include "studies/sweep/results.hpp"

namespace ghostcell {
namespace {

Paragraph status_counts(const std::vector<BatchRun>& runs) {
  std::map<std::string, std::size_t> counts;
  for (const BatchRun& run : runs) ++counts[run.status()];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [status, count] : counts) parts.push_back(fmt::format("{} {}", count, status));
  Paragraph paragraph{fmt::format("{} runs: {}.", runs.size(), fmt::join(parts, ", "))};
  if (counts.contains("unsteady")) {
    paragraph.text +=
        " An unsteady run had not settled when it ended: its numbers are last values.";
  }
  if (counts.contains("pending")) {
    paragraph.text += " The campaign is not complete: a pending run has still to be made.";
    paragraph.tone = Tone::doubtful;
  }
  for (const BatchRun& run : runs) {
    if (!run.damage.empty()) paragraph.text += " " + run.damage + ".";
  }
  const auto foreign = [](const BatchRun& run) { return is_other_release(run.version); };
  if (const auto run = std::ranges::find_if(runs, foreign); run != runs.end()) {
    paragraph.text += " The runs were made by ghostcell " + run->version + ".";
  }
  return paragraph;
}

Table runs_table(const SweepResults& results) {
  const Campaign& campaign = results.campaign;
  std::vector<std::size_t> all(results.runs.size());
  std::iota(all.begin(), all.end(), 0);
  Table table{"", "results.csv has every quantity, with all its digits.", {}};
  for (const Variation& variation : campaign.variations) table.add_column(variation.key);
  table.add_column("status");
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < results.quantities.size(); ++c) {
    const Quantity& quantity = results.quantities[c];
    if (quantity.label.empty() || !quantity.matters()) continue;
    const auto has_value = [&](std::size_t run) { return std::isfinite(results.values(run, c)); };
    if (all.size() > 1 && std::ranges::all_of(all, has_value) && !results.varies(quantity, all)) {
      table.caption +=
          fmt::format(" {} is {} in every run.", quantity.key(), shown(quantity.value));
      continue;
    }
    columns.push_back(c);
    table.add_column(quantity.key());
  }
  for (const char* name : {"time", "seconds", "run"}) table.add_column(name);
  for (const std::size_t r : all) {
    const BatchRun& run = results.runs[r];
    std::vector<Cell> row;
    row.reserve(table.columns());
    for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
      row.emplace_back(campaign.value(r, v));
    }
    const bool settled = run.sound() && run.status() != "unsteady";
    row.emplace_back(run.status(), settled ? Tone::plain : Tone::doubtful);
    for (const std::size_t c : columns) {
      Quantity own = results.quantities[c];
      own.value = results.values(r, c);
      row.emplace_back(own.matters() || std::isnan(*own.value) ? shown(own.value) : "0");
    }
    row.emplace_back(run.summary ? shown(run.summary->time) : "");
    row.emplace_back(run.summary ? fmt::format("{:.1f}", run.summary->timing.flow_seconds()) : "");
    row.emplace_back(run.finished() ? "folder" : "", Tone::plain, "runs/" + run.job.name + "/");
    table.add_cells(std::move(row));
  }
  return table;
}

Table warnings_table(const SweepResults& results) {
  std::map<std::string, std::size_t> row_of;
  std::vector<std::vector<Cell>> rows;
  std::vector<std::size_t> counts;
  for (std::size_t r = 0; r < results.runs.size(); ++r) {
    const BatchRun& run = results.runs[r];
    if (!run.finished()) continue;
    for (const auto& warning : run.summary ? run.summary->warnings : std::vector{run.failure}) {
      // Warnings that differ only in their numbers share a row.
      std::string kind = warning;
      std::erase_if(kind, [](char letter) { return letter >= '+' && letter <= '9'; });
      const auto [entry, added] = row_of.try_emplace(kind, rows.size());
      if (added) {
        rows.push_back({"", results.campaign.describe(r, {}), warning});
        counts.push_back(0);
      }
      rows[entry->second][0] = std::to_string(++counts[entry->second]);
    }
  }
  Table table{"", "", {"runs", "first in", "warning"}};
  for (std::vector<Cell>& row : rows) table.add_cells(std::move(row));
  return table;
}

std::string campaign_listing(const Campaign& campaign) {
  std::string text = "case  " + campaign.base + "\n";
  for (const std::string& setting : campaign.settings) text += "set   " + setting + "\n";
  for (const Variation& variation : campaign.variations) {
    text += fmt::format("vary  {}={}\n", variation.key, fmt::join(variation.values, ","));
    if (variation.paired_with.empty()) continue;
    text += fmt::format("pair  {},{}\n", variation.paired_with, variation.key);
  }
  return text;
}

}  // namespace

ReportPage sweep_report(const SweepResults& results, const std::string& name,
                        const std::string& first_case) {
  ReportPage report{"Sweep of " + name};
  report.add(status_counts(results.runs));
  if (std::optional<Figure> map = stability_figure(results)) {
    report.add(Heading{"Stability map"});
    report.add(std::move(*map));
  }
  bool headed = false;
  for (std::size_t v = 0; v < results.campaign.variations.size(); ++v) {
    Figure curves = curves_figure(results, v);
    if (curves.panels.empty() || results.campaign.leader(v) != v) continue;
    if (!std::exchange(headed, true)) report.add(Heading{"Curves"});
    report.add(std::move(curves));
  }
  if (std::optional<Table> study = grid_study_table(results)) {
    report.add(Heading{"Grid convergence"});
    report.add(std::move(*study));
  }
  report.add(Heading{"Runs"});
  report.add(runs_table(results));
  if (Table warnings = warnings_table(results); warnings.rows() > 0) {
    report.add(Heading{"Warnings"});
    report.add(std::move(warnings));
  }
  report.add(Heading{"Settings and provenance"});
  report.add(Listing{"The campaign", campaign_listing(results.campaign)});
  report.add(Listing{"Every setting of the first run, as resolved", first_case});
  report.add(provenance_table());
  return report;
}

}  // namespace ghostcell
