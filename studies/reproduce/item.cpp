#include "studies/reproduce/item.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ghostcell {
namespace {

double half_of_last_digit(const std::string& printed) {
  const std::size_t point = printed.find('.');
  const double decimals = point == std::string::npos ? 0 : printed.size() - point - 1;
  return 0.5 * std::pow(10, -decimals);
}

std::string with_gap(const Published& theirs, std::optional<double> ours) {
  if (!ours || theirs.value == 0) return theirs.printed;
  return fmt::format("{} (ours {:+.1f} %)", theirs.printed, 100 * (*ours / theirs.value - 1));
}

}  // namespace

Claim number_claim(const std::string& subject, const std::optional<Published>& paper,
                   const std::optional<Published>& reference, std::optional<double> ours) {
  Claim claim{subject, "", "", ours ? shown(ours) : "no value"};
  if (reference) claim.reference = with_gap(*reference, ours) + ", " + reference->source;
  if (paper) {
    claim.paper = with_gap(*paper, ours);
    const double margin =
        std::max(claim_tolerance * std::abs(paper->value), half_of_last_digit(paper->printed));
    const bool agrees = ours && std::abs(*ours - paper->value) <= margin;
    claim.verdict = agrees ? Verdict::reproduced : Verdict::differs;
  }
  return claim;
}

Claim word_claim(const std::string& subject, const std::string& paper, const std::string& ours,
                 bool agrees) {
  if (paper.empty()) return {subject, "", "", ours, Verdict::not_stated};
  return {subject, paper, "", ours, agrees ? Verdict::reproduced : Verdict::differs};
}

const BatchRun& Section::result(const Job& job) const {
  const auto found =
      std::find_if(runs.begin(), runs.end(), [&](const BatchRun& run) { return run.job == job; });
  if (found == runs.end()) throw std::logic_error("no item asked for the run " + job.name);
  return *found;
}

}  // namespace ghostcell
