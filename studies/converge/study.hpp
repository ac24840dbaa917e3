// `ghostcell converge`: one case on finer and finer grids, and its results with their error bands.
#pragma once

#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ghostcell/verify/check.hpp"
#include "ghostcell/verify/convergence.hpp"
#include "studies/report/published.hpp"
#include "studies/sweep/batch.hpp"
#include "studies/sweep/quantities.hpp"

namespace ghostcell {

/// Fewer cannot tell an order from the scatter that comes of how the walls cut the cells. One less
/// gives a cautious band, if the study can go no further.
inline constexpr std::size_t least_grids = 4;

struct StudyPlan {
  std::string base;                        ///< a case file or a built-in case
  std::vector<std::string> settings{};     ///< KEY=VALUE
  std::optional<double> tolerance{};       ///< without one, the study ends on the case's own grid
  std::optional<double> expected_order{};  ///< the least
  std::vector<std::string> quantities{};   ///< that these two apply to; empty for the usual ones
  bool unbounded = false;
  double most_refine = HUGE_VAL;  ///< over the case's own grid
  double seconds = HUGE_VAL;      ///< of wall time, for the runs that are still to be made
  BatchOptions batch{};
};

/// A run, and the number by which it differs from its fellows: its grid.refine, or its box's size.
struct Rung {
  double factor = 1;
  double spacing = 0;  ///< at the bodies
  BatchRun run;
};

struct StudyRuns {
  std::vector<Rung> grids{};  ///< those that are fitted: sound and of one kind, coarsest first
  std::vector<Rung> left_out{};
  std::optional<Rung> half_step{};  ///< one of the grids again, unless the flow is steady
  std::vector<Rung> boxes{};        ///< one of the grids in each box, smallest first
  bool transient = false;           ///< the case asks for its values at its end time
};

/// The band is the sum of its parts. A part is empty where it was not varied.
struct BandParts {
  std::optional<double> grid, time, domain, settling;
};

struct BandedValue {
  Quantity quantity;  ///< from the finest grid
  std::vector<verify::GridValue> grids{};
  verify::Extrapolation fit{};
  BandParts parts{};
  std::optional<double> band{};
  std::string no_band{};  ///< why there is none
  std::optional<Published> reference{};
  bool chosen = false;        ///< the tolerance applies to it
  double box_correction = 0;  ///< from the largest box to an endless one

  double value() const { return quantity.value.value_or(NAN) + box_correction; }
  double relative_band() const { return band.value_or(HUGE_VAL) / std::abs(value()); }
  /// Whether the reference lies in the band, allowing for its printed digits.
  bool holds_reference() const {
    return band && reference &&
           std::abs(value() - reference->value) <= *band + reference->rounding();
  }
};

/// A norm of a field's distance from the case's exact solution, on each grid.
struct ErrorNorm {
  std::string field;
  std::string norm;
  std::vector<double> values;
  double order = NAN;
};

struct ConvergenceStudy {
  StudyPlan plan;
  std::string title{};
  std::string resolved_case{};
  bool has_open_sides = false;
  StudyRuns runs{};
  std::vector<BandedValue> values{};
  std::vector<ErrorNorm> errors{};
  std::string ending{};  ///< why it refined no further, unless it had done what was asked
  bool interrupted = false;

  /// Of the tolerance and the order.
  std::vector<verify::Check> checks() const;
  /// One of them in words.
  std::string sentence(const verify::Check& check) const;
  /// Why it ended, what the bands leave out, and the advice.
  std::string remarks() const;
  /// One sentence on what to refine next.
  std::string advice() const;
  /// The chosen value with the widest band; null if there is none.
  const BandedValue* widest() const;
  const BandedValue* find(const std::string& key) const;
};

/// Goes on from what the folder holds. Throws BadInput before anything is written.
ConvergenceStudy run_study(const StudyPlan& plan, const std::filesystem::path& folder);

/// Writes converge.json and report.html.
void write_study(const ConvergenceStudy& study, const std::filesystem::path& folder);

}  // namespace ghostcell
