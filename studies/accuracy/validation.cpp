#include "studies/accuracy/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ghostcell/recon/basics.hpp"
#include "studies/report/report.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {

std::vector<Validation> chosen_validations(const std::vector<std::string>& names) {
  std::vector<Validation> chosen;
  std::vector<std::string> known;
  for (const auto family : {body_validations, array_validations, consistency_validations,
                            scalar_validations, moving_validations, field_validations}) {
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

Check score(const std::string& label, std::optional<double> ours, double reference,
            const std::string& source, std::optional<double> limit) {
  const double error = reference == 0 ? ours.value_or(NAN) : ours.value_or(NAN) / reference - 1;
  return {label,
          reference != 0 && ours ? fmt::format("{:+.2f} %", 100 * error) : shown(error, 2),
          std::abs(error),
          limit ? Check::Bound::at_most : Check::Bound::none,
          limit.value_or(0),
          shown(ours, 5),
          fmt::format("{:.6g}", reference),
          source};
}

Job validation_job(const std::string& builtin, const std::string& suffix,
                   std::vector<std::string> settings) {
  return {"accuracy-" + builtin + (suffix.empty() ? "" : "-" + suffix), builtin,
          std::move(settings)};
}

Check PublishedFlow::score(const std::string& label, const std::string& quantity,
                           std::optional<double> ours, std::optional<double> limit) const {
  const std::optional<Published> found = best_published(flow, reynolds, quantity);
  if (!found) throw std::logic_error("no published " + quantity + " of " + flow);
  return ghostcell::score(label, ours, found->value, found->source, limit);
}

RunSummary sound_summary(const BatchRun& run) {
  return run.sound() ? run.summary.value_or(RunSummary{}) : RunSummary{};
}

Check soundness_score(const std::string& label, const ValidationRuns& runs) {
  const auto sound =
      std::count_if(runs.begin(), runs.end(), [](const BatchRun* run) { return run->sound(); });
  return score(label, sound, static_cast<double>(runs.size()), "all of them", 0);
}

}  // namespace ghostcell
