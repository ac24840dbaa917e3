// The scoreboard of studies/accuracy.
#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/run/case.hpp"
#include "studies/accuracy/validation.hpp"
#include "studies/converge/study.hpp"
#include "studies/reproduce/item.hpp"
#include "studies/text/toml_value.hpp"

namespace ghostcell {
namespace {

/// The quick version doubles every spacing.
Job job_at_resolution(Job job, bool quick) {
  if (!quick) return job;
  const Case setup = load_case(job.base, job.settings);
  const Vec<3> doubled = 2 * setup.spacing;
  const std::vector<double> spacing(doubled.begin(), doubled.begin() + setup.dimensions);
  job.settings.push_back("grid.spacing=" + CaseValue::of(spacing).toml());
  return job;
}

std::vector<Cell> score_cells(const std::string& name, const Check& row, bool quick) {
  const bool relative = row.expected != "0";
  const std::string target =
      relative ? fmt::format("{:.2g} %", 100 * row.limit) : shown(row.limit, 2);
  const bool judged = row.judged() && !quick;
  const Cell result{row.passed() ? "met" : "missed", tone_of(row)};
  return {name,
          row.name,
          row.found,
          row.expected,
          row.source,
          row.compared,
          row.judged() ? target : no_value,
          judged ? result : Cell()};
}

/// A study of the first job, which ends on that job's grid.
void add_bands(const Validation& validation, const Section& section, Table& table) {
  const Job job = job_at_resolution(validation.jobs[0], section.quick);
  const std::string folder = "bands/" + validation.name;
  const ConvergenceStudy study = run_study({.base = job.base,
                                            .settings = job.settings,
                                            .unbounded = validation.unbounded,
                                            .most_refine = 1,
                                            .batch = section.batch},
                                           section.folder / folder);
  if (study.interrupted) return;
  write_study(study, section.folder / folder);
  for (const auto& [label, quantity] : validation.banded) {
    const BandedValue* value = study.find(quantity);
    if (value == nullptr || !value->reference) continue;
    const std::string with_band = shown_with_band(value->value(), value->band);
    const Cell holds = value->holds_reference() ? Cell("yes", Tone::good) : Cell("no", Tone::bad);
    table.add_cells({{validation.name, Tone::plain, folder + "/report.html"},
                     label,
                     with_band,
                     validation.unbounded ? "yes" : "no",
                     value->reference->printed,
                     holds});
    fmt::print("{:<21} {:<20} {:<22} holds {}: {}\n", validation.name, label, with_band,
               value->reference->printed, holds.text);
  }
}

void write_scoreboard(const std::vector<Validation>& validations, Section& section) {
  Table table{
      "accuracy",
      "A row without a target only informs. The seconds are those of all runs of the case.",
      {"case", "quantity", "ours", "reference", "source", "error", "target", "result", "seconds"}};
  Table bands{
      "bands",
      "Each from a convergence study that ends on the case's grid; its name leads to that "
      "report. A reference has an error of its own, of which only its rounding is allowed for.",
      {"case", "quantity", "value ± band", "box varied", "reference", "in the band"}};
  std::vector<Figure> figures;
  for (const Validation& validation : validations) {
    ValidationRuns runs;
    double seconds = 0;
    for (const Job& job : validation.jobs) {
      runs.push_back(&section.result(job_at_resolution(job, section.quick)));
      const Timing timing = runs.back()->summary.value_or(RunSummary{}).timing;
      seconds += timing.setup_seconds + timing.flow_seconds();
    }
    for (Check& check : validation.score(runs)) {
      std::vector<Cell> row = score_cells(validation.name, check, section.quick);
      row.emplace_back(fmt::format("{:.0f}", seconds));
      fmt::print("{:<21} {:<44} {:>10} against {:<10} {:>8}  {}\n", row[0].text, row[1].text,
                 row[2].text, row[3].text, row[5].text, row[7].text);
      table.add_cells(std::move(row));
      check.name = validation.name + ": " + check.name;
      if (section.quick) check.bound = Check::Bound::none;
      section.targets.push_back(check);
    }
    if (section.bands && !validation.banded.empty()) add_bands(validation, section, bands);
    if (validation.draw) figures.push_back(validation.draw(runs));
  }
  section.conclude(section.quick
                       ? "The scoreboard's targets are for its full grids, so the quick version "
                         "does not judge them."
                       : fmt::format("The scoreboard meets {} of its {} targets.",
                                     std::ranges::count_if(section.targets, &Check::passed),
                                     std::ranges::count_if(section.targets, &Check::judged)));
  section.add(std::move(table));
  if (bands.rows() > 0) section.add(std::move(bands));
  for (Figure& figure : figures) section.add(std::move(figure));
}

}  // namespace

Item accuracy_item(const std::vector<std::string>& names) {
  const std::vector<Validation> validations = chosen_validations(names);
  const auto jobs = [validations](bool quick) {
    std::vector<Job> all;
    for (const Validation& validation : validations) {
      for (const Job& job : validation.jobs) all.push_back(job_at_resolution(job, quick));
    }
    return all;
  };
  return {"accuracy", "Accuracy: every validation case, or one as accuracy:NAME", jobs,
          [validations](Section& section) { write_scoreboard(validations, section); }, true};
}

}  // namespace ghostcell
