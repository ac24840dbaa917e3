// One entry of the accuracy scoreboard: its runs, and what is compared.
#pragma once

#include <functional>
#include <map>

#include "ghostcell/verify/check.hpp"
#include "studies/output/figure.hpp"
#include "studies/report/published.hpp"
#include "studies/sweep/batch.hpp"

namespace ghostcell {

using verify::Check;

/// A row of the scoreboard. To have no value is a miss. The limit is a share of the reference, or
/// where that is zero the error itself; without one the row only informs.
Check score(const std::string& label, std::optional<double> ours, double reference,
            const std::string& source, std::optional<double> limit);

/// The finished runs of a validation, in the order of its jobs.
using ValidationRuns = std::vector<const BatchRun*>;

struct Validation {
  std::string name;  ///< after the prefix, on the command line
  std::vector<Job> jobs;
  std::function<std::vector<Check>(const ValidationRuns&)> score;
  std::function<Figure(const ValidationRuns&)> draw{};
  /// The rows that a convergence study of the first job gives bands to: label, then quantity.
  std::map<std::string, std::string> banded{};
  bool unbounded = false;  ///< the references are for an endless stream
};

std::vector<Validation> body_validations();
std::vector<Validation> array_validations();
std::vector<Validation> moving_validations();
std::vector<Validation> consistency_validations();
std::vector<Validation> scalar_validations();
std::vector<Validation> field_validations();

/// A built-in case as it stands, or with settings that give its folder a suffix.
Job validation_job(const std::string& builtin, const std::string& suffix = "",
                   std::vector<std::string> settings = {});

/// The numbers that data/published holds for one flow.
struct PublishedFlow {
  std::string flow;
  double reynolds = 0;

  Check score(const std::string& label, const std::string& quantity, std::optional<double> ours,
              std::optional<double> limit) const;
};

/// The summary of a sound run, or else an empty one.
RunSummary sound_summary(const BatchRun& run);

/// The share of the runs that are sound, which must be all.
Check soundness_score(const std::string& label, const ValidationRuns& runs);

/// The named validations, or without names all. Throws BadInput.
std::vector<Validation> chosen_validations(const std::vector<std::string>& names);

}  // namespace ghostcell
