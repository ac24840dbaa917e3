// `ghostcell reproduce accuracy`
#include <fmt/core.h>

#include <algorithm>

#include "studies/accuracy/validation.hpp"
#include "studies/case/case.hpp"
#include "studies/case/spelling.hpp"
#include "studies/case/value.hpp"

namespace ghostcell {
namespace {

std::vector<Validation> chosen_validations(const std::vector<std::string>& names) {
  std::vector<Validation> chosen;
  std::vector<std::string> known;
  for (const auto family :
       {body_validations, consistency_validations, scalar_validations, field_validations}) {
    for (Validation& validation : family()) {
      known.push_back(validation.name);
      if (names.empty() || std::count(names.begin(), names.end(), validation.name) > 0) {
        chosen.push_back(std::move(validation));
      }
    }
  }
  for (const std::string& name : names) {
    if (std::count(known.begin(), known.end(), name) > 0) continue;
    throw BadInput(fmt::format("the scoreboard has no '{}'.{} Choose from {}", name,
                               did_you_mean(name, known), one_of(known)));
  }
  return chosen;
}

/// The quick version doubles every spacing.
Job job_at_resolution(Job job, bool quick) {
  if (!quick) return job;
  const Case setup = load_case(job.base, job.settings);
  const Vec<3> doubled = 2 * setup.spacing;
  const std::vector<double> spacing(doubled.begin(), doubled.begin() + setup.dimensions);
  job.settings.push_back("grid.spacing=" + CaseValue::of(spacing).toml());
  return job;
}

std::vector<Cell> score_cells(const Score& score) {
  const bool relative = score.reference != 0;
  const std::optional<double> error = score.error();
  const Tone tone = score.missed() ? Tone::bad : score.limit ? Tone::good : Tone::plain;
  const std::string error_text =
      error && relative ? fmt::format("{:+.2f} %", 100 * *error) : shown(error, 2);
  const std::string limit_text =
      score.limit && relative ? fmt::format("{:.2g} %", 100 * *score.limit) : shown(score.limit, 2);
  return {score.quantity,
          shown(score.ours, 5),
          fmt::format("{:.6g}", score.reference),
          score.source,
          error_text,
          limit_text,
          {!score.limit     ? ""
           : score.missed() ? "missed"
                            : "met",
           tone}};
}

void write_scoreboard(const std::vector<Validation>& validations, Section& section) {
  ReportTable table{
      "accuracy",
      "A row without a target only informs. The seconds are those of all runs of the case.",
      {"case", "quantity", "ours", "reference", "source", "error", "target", "result", "seconds"}};
  std::vector<Figure> figures;
  for (const Validation& validation : validations) {
    ValidationRuns runs;
    double seconds = 0;
    for (const Job& job : validation.jobs) {
      runs.push_back(&section.result(job_at_resolution(job, section.quick)));
      const Timing timing = runs.back()->summary.value_or(RunSummary{}).timing;
      seconds += timing.setup_seconds + timing.step_seconds;
    }
    for (const Score& score : validation.score(runs)) {
      std::vector<Cell>& row = table.rows.emplace_back(score_cells(score));
      row.insert(row.begin(), validation.name);
      row.emplace_back(fmt::format("{:.0f}", seconds));
      fmt::print("{:<21} {:<44} {:>10} against {:<10} {:>8}  {}\n", row[0].text, row[1].text,
                 row[2].text, row[3].text, row[5].text, row[7].text);
      section.failed = section.failed || (score.missed() && !section.quick);
    }
    if (validation.draw) figures.push_back(validation.draw(runs));
  }
  section.add(std::move(table));
  for (Figure& figure : figures) section.add(std::move(figure));
}

}  // namespace

std::optional<double> Score::error() const {
  if (!ours) return std::nullopt;
  return reference == 0 ? *ours : *ours / reference - 1;
}

bool Score::missed() const { return limit && !(std::abs(error().value_or(NAN)) <= *limit); }

Job validation_job(const std::string& builtin, const std::string& suffix,
                   std::vector<std::string> settings) {
  return {"accuracy-" + builtin + (suffix.empty() ? "" : "-" + suffix), builtin,
          std::move(settings)};
}

Score PublishedFlow::score(const std::string& label, const std::string& quantity,
                           std::optional<double> ours, std::optional<double> limit) const {
  for (const char* const table : {"validation", "literature"}) {
    if (const auto found = published(table, flow, reynolds, quantity)) {
      return {label, ours, found->value, found->source, limit};
    }
  }
  throw std::logic_error("no published " + quantity + " of " + flow);
}

RunSummary sound_summary(const BatchRun& run) {
  return run.sound() ? run.summary.value_or(RunSummary{}) : RunSummary{};
}

Score soundness_score(const std::string& label, const ValidationRuns& runs) {
  const auto sound =
      std::count_if(runs.begin(), runs.end(), [](const BatchRun* run) { return run->sound(); });
  return {label, sound, static_cast<double>(runs.size()), "all of them", 0};
}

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
