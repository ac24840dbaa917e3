#include <fmt/format.h>
#include <utility>

#include <map>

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
  return paragraph;
}

ReportTable runs_table(const SweepResults& results) {
  const Campaign& campaign = results.campaign;
  ReportTable table{"", "results.csv has every quantity, with all its digits."};
  std::vector<const ResultColumn*> columns;
  for (const ResultColumn& column : results.columns) {
    if (!column.label.empty() && !column.empty()) columns.push_back(&column);
  }
  for (const Variation& variation : campaign.variations) table.columns.push_back(variation.key);
  table.columns.emplace_back("status");
  for (const ResultColumn* column : columns) table.columns.push_back(column->name);
  table.columns.insert(table.columns.end(), {"time", "seconds", "run"});
  for (std::size_t r = 0; r < results.runs.size(); ++r) {
    const BatchRun& run = results.runs[r];
    std::vector<Cell>& row = table.rows.emplace_back();
    for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
      row.emplace_back(campaign.value(r, v));
    }
    row.emplace_back(run.status(), status_tone(run.status()));
    for (const ResultColumn* column : columns) row.emplace_back(shown(column->values[r]));
    row.emplace_back(run.summary ? shown(run.summary->time) : "");
    row.emplace_back(run.summary ? fmt::format("{:.1f}", run.summary->timing.step_seconds) : "");
    row.emplace_back(run.finished() ? "folder" : "").link = "runs/" + run.job.name + "/";
  }
  return table;
}

ReportTable warnings_table(const SweepResults& results) {
  std::map<std::string, std::size_t> row_of;
  std::vector<std::size_t> counts;
  ReportTable table{"", "", {"runs", "first in", "warning"}};
  for (std::size_t r = 0; r < results.runs.size(); ++r) {
    const BatchRun& run = results.runs[r];
    if (!run.finished()) continue;
    for (const auto& warning : run.summary ? run.summary->warnings : std::vector{run.failure}) {
      // Warnings that differ only in their numbers share a row.
      std::string kind = warning;
      std::erase_if(kind, [](char letter) { return letter >= '+' && letter <= '9'; });
      const auto [entry, added] = row_of.try_emplace(kind, table.rows.size());
      if (added) {
        table.rows.push_back({"", results.campaign.describe(r, {}), warning});
        counts.push_back(0);
      }
      table.rows[entry->second][0] = std::to_string(++counts[entry->second]);
    }
  }
  return table;
}

std::string campaign_listing(const Campaign& campaign) {
  std::string text = "case  " + campaign.base + "\n";
  for (const std::string& setting : campaign.settings) text += "set   " + setting + "\n";
  for (const Variation& variation : campaign.variations) {
    text += fmt::format("vary  {}={}\n", variation.key, fmt::join(variation.values, ","));
  }
  return text;
}

}  // namespace

ReportPage sweep_report(const SweepResults& results, const std::string& name,
                        const std::string& first_case) {
  ReportPage report{"Sweep of " + name};
  report.add(status_counts(results.runs));
  report.add(Heading{"Stability map"});
  report.add(stability_figure(results));
  bool headed = false;
  for (std::size_t v = 0; v < results.campaign.variations.size(); ++v) {
    Figure curves = curves_figure(results, v);
    if (curves.panels.empty() || results.campaign.variations[v].values.size() < 2) continue;
    if (!std::exchange(headed, true)) report.add(Heading{"Curves"});
    report.add(std::move(curves));
  }
  if (std::optional<ReportTable> study = grid_study_table(results)) {
    report.add(Heading{"Grid convergence"});
    report.add(std::move(*study));
  }
  report.add(Heading{"Runs"});
  report.add(runs_table(results));
  if (ReportTable warnings = warnings_table(results); !warnings.rows.empty()) {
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
