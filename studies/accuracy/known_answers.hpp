// Convergence studies whose answers are known, by which the error bands are tested.
#pragma once

#include <string>
#include <vector>

#include "studies/converge/study.hpp"

namespace ghostcell {

struct KnownAnswer {
  std::string quantity;
  double value = 0;
  double uncertainty = 0;  ///< of the reference itself
};

struct KnownStudy {
  std::string name;
  StudyPlan plan;
  std::vector<KnownAnswer> answers;
};

/// Several flows, each on grids, offsets and schemes drawn at random. The draw is fixed. The two
/// flows that are not built in have their case files in data/coverage, to be put into `folder`.
/// Order 4 has a draw of its own, which is smaller and keeps to that order's default scheme.
std::vector<KnownStudy> known_studies(const std::filesystem::path& folder, int order = 2);

}  // namespace ghostcell
