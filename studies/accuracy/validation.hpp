// One entry of the accuracy scoreboard: its runs, and what is compared.
#pragma once

#include <functional>

#include "studies/reproduce/item.hpp"

namespace ghostcell {

struct Score {
  std::string quantity;
  std::optional<double> ours;  ///< empty if the run gave none, which is a miss
  double reference = 0;
  std::string source;
  /// The largest error that meets the target, as a share of the reference; or, where that is zero,
  /// as it stands. Empty if the row only informs.
  std::optional<double> limit;

  std::optional<double> error() const;
  bool missed() const;
};

/// The finished runs of a validation, in the order of its jobs.
using ValidationRuns = std::vector<const BatchRun*>;

inline constexpr std::string_view validation_prefix = "accuracy:";

struct Validation {
  std::string name;  ///< after the prefix, on the command line
  std::vector<Job> jobs;
  std::function<std::vector<Score>(const ValidationRuns&)> score;
  std::function<Figure(const ValidationRuns&)> draw{};
};

std::vector<Validation> body_validations();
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

  Score score(const std::string& label, const std::string& quantity, std::optional<double> ours,
              std::optional<double> limit) const;
};

/// The summary of a sound run, or else an empty one.
RunSummary sound_summary(const BatchRun& run);

/// The share of the runs that are sound, which must be all.
Score soundness_score(const std::string& label, const ValidationRuns& runs);

/// The scoreboard of the named validations, or without names of all. Throws BadInput.
Item accuracy_item(const std::vector<std::string>& names = {});

}  // namespace ghostcell
