#include "studies/invariants/invariants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/invariants/compare.hpp"
#include "studies/invariants/laws.hpp"
#include "studies/output/files.hpp"

namespace ghostcell::invariants {
namespace {

using Mismatches = std::map<std::string, Mismatch>;

/// Round-off, with room for it to grow over hundreds of steps and through an iterative solve.
constexpr double limit_of_same_steps = 1e-7;
/// Ten times the tolerance at which the steady runs stop.
constexpr double limit_of_steady_flows = 1e-5;

/// Turned runs may average over other periods, and those need only repeat this closely.
constexpr double limit_of_other_periods = 1e-2;
constexpr int most_refusals = 10;

Mismatches::const_iterator worst_of(const Mismatches& all) {
  return std::max_element(all.begin(), all.end(), [](const auto& left, const auto& right) {
    return left.second.size < right.second.size;
  });
}

/// One case and its image.
class Trial {
 public:
  /// Draws until a case has this symmetry, and is not refused as input.
  Trial(const SymmetryKind& kind, int seed, const Options& options) : options_(options) {
    Dice dice(seed * symmetry_kinds().size() + (&kind - symmetry_kinds().data()));
    texts_.name = fmt::format("{}-{}", kind.name, seed);
    for (;;) {
      sketch_ = draw_sketch(dice);
      if (!options.scheme.empty()) sketch_.scheme = options.scheme;
      const std::optional<Symmetry> symmetry = kind.draw(sketch_, dice);
      if (!symmetry) continue;
      symmetry_ = *symmetry;
      try {
        check_case(parse_case(case_text(sketch_, {})));
        return;
      } catch (const BadInput&) {
        if (++refused_ > most_refusals) throw;
      }
    }
  }

  /// The worst mismatch, over its limit.
  double run() {
    try {
      Mismatches found = compare(1);
      const double first = worst_of(found)->second.size;
      if (!symmetry_.swaps_axes() || sketch_.regime == Regime::steady || first <= limit()) {
        return conclude(found);
      }
      // Diffusion is solved axis by axis, in an order that does not turn. What that leaves is of
      // first order in the step or better, so a quarter of the step must at least halve it.
      found = compare(0.25);
      if (worst_of(found)->second.size < first / 2) found.clear();
      return conclude(found);
    } catch (const std::exception& error) {
      texts_.complaint = fmt::format("a run stopped: {}", error.what());
      return std::numeric_limits<double>::infinity();
    }
  }

  const Counterexample& texts() const { return texts_; }
  int refused() const { return refused_; }
  std::size_t results() const { return results_; }

 private:
  double limit() const {
    if (periodic_ && symmetry_.swaps_axes()) return limit_of_other_periods;
    const bool exact = sketch_.regime != Regime::steady && !symmetry_.swaps_axes();
    return exact ? limit_of_same_steps : limit_of_steady_flows;
  }

  Mismatches compare(double step_share) {
    Symmetry none;
    Symmetry change = symmetry_;
    none.step_share = step_share;
    change.step_share *= step_share;
    texts_.original = case_text(sketch_, none);
    texts_.image = case_text(sketch_, change);
    const std::string original = options_.run(texts_.original);
    const std::string status = nlohmann::json::parse(original).at("status");
    if (status == "diverged" || status == "oscillating") {
      throw std::runtime_error("a mild flow has the status " + status);
    }
    periodic_ = status == "periodic";
    Mismatches found = compare_summaries(sketch_, change, original, options_.run(texts_.image));
    results_ = found.size();
    return found;
  }

  double conclude(const Mismatches& found) {
    constexpr int most_listed = 4;
    if (found.empty()) return 0;
    const double worst = worst_of(found)->second.size / limit();
    Mismatches left = found;
    for (int listed = 0; listed < most_listed && !left.empty(); ++listed) {
      const auto next = worst_of(left);
      if (next->second.size <= limit()) break;
      texts_.complaint +=
          fmt::format("{}{} {}", listed == 0 ? "" : "; ", next->first, next->second.found);
      left.erase(next);
    }
    return worst;
  }

  const Options& options_;
  Sketch sketch_;
  Symmetry symmetry_;
  Counterexample texts_;
  std::size_t results_ = 0;
  int refused_ = 0;
  bool periodic_ = false;
};

void check_symmetry(const SymmetryKind& kind, const Options& options, verify::Findings& findings) {
  double worst = 0;
  std::size_t results = 0;
  int failures = 0;
  int refused = 0;
  for (int n = 0; n < options.cases; ++n) {
    Trial trial(kind, options.seed + n, options);
    const double mismatch = trial.run();
    worst = verify::worse(worst, mismatch);
    results += trial.results();
    refused += trial.refused();
    if (mismatch <= 1) continue;
    ++failures;
    if (options.on_failure) options.on_failure(trial.texts());
  }
  findings.at_most("mismatch",
                   fmt::format("the worst, over its limit, of {} results under {}; {} of {} cases "
                               "failed, and {} more were refused as input",
                               results, kind.change, failures, options.cases, refused),
                   worst, 1);
}

}  // namespace

void show_counterexample(const Counterexample& found, const std::filesystem::path& folder) {
  const std::string stem = (folder / "invariants" / found.name).string();
  make_folder(folder / "invariants");
  write_file(stem + ".toml", found.original);
  if (found.image.empty()) {
    fmt::print("FAIL  {}: {}\n# {}.toml\n{}\n", found.name, found.complaint, stem, found.original);
    return;
  }
  write_file(stem + "-image.toml", found.image);
  fmt::print("FAIL  {0}: in the image, {1}\n# {2}.toml, whose image is {2}-image.toml\n{3}\n",
             found.name, found.complaint, stem, found.original);
}

std::string summary_of_case(const std::string& toml) {
  RunOptions options;
  options.quiet = true;
  return summary_json(run_case(parse_case(toml), options));
}

void add_studies(verify::Catalogue& catalogue, const Options& options) {
  for (const SymmetryKind& kind : symmetry_kinds()) {
    catalogue.push_back({fmt::format("invariants.{}", kind.name),
                         [&kind, options](const verify::Subject&, verify::Findings& findings) {
                           check_symmetry(kind, options, findings);
                         }});
  }
  add_laws(catalogue, options);
}

}  // namespace ghostcell::invariants
