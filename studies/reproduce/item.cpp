#include "studies/reproduce/item.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ghostcell {
namespace {

std::string with_gap(const Published& theirs, std::optional<double> ours) {
  if (!ours || theirs.value == 0) return theirs.printed;
  const double gap = *ours / theirs.value - 1;
  if (std::abs(gap) > claim_tolerance && std::abs(*ours - theirs.value) <= theirs.rounding()) {
    return theirs.printed + " (ours rounds to it)";
  }
  const bool close_call = std::abs(std::abs(gap) - claim_tolerance) < 1e-3;
  return fmt::format("{} (ours {:+.{}f} %)", theirs.printed, 100 * gap, close_call ? 3 : 1);
}

}  // namespace

Check number_claim(const std::string& subject, const std::optional<Published>& paper,
                   const std::optional<Published>& reference, std::optional<double> ours) {
  Check claim{.name = subject, .found = ours ? shown(ours) : "no value"};
  if (reference) claim.source = with_gap(*reference, ours) + ", " + reference->source;
  if (paper) {
    claim.expected = with_gap(*paper, ours);
    claim.measured = std::abs(ours.value_or(NAN) - paper->value);
    claim.bound = Check::Bound::at_most;
    claim.limit = std::max(claim_tolerance * std::abs(paper->value), paper->rounding());
  }
  return claim;
}

Check word_claim(const std::string& subject, const std::string& paper, const std::string& ours,
                 bool agrees) {
  return {.name = subject,
          .measured = agrees ? 0.0 : 1.0,
          .bound = paper.empty() ? Check::Bound::none : Check::Bound::at_most,
          .found = ours,
          .expected = paper};
}

const BatchRun& Section::result(const Job& job) const {
  const auto found =
      std::find_if(runs.begin(), runs.end(), [&](const BatchRun& run) { return run.job == job; });
  if (found == runs.end()) throw std::logic_error("no item asked for the run " + job.name);
  return *found;
}

}  // namespace ghostcell
