// The numbers that a sweep found, and its report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "studies/report/report.hpp"
#include "studies/sweep/batch.hpp"
#include "studies/sweep/campaign.hpp"
#include "studies/sweep/quantities.hpp"

namespace ghostcell {

struct SweepResults {
  const Campaign& campaign;
  const std::vector<BatchRun>& runs;
  Table values{};                      ///< a row for each run
  std::vector<Quantity> quantities{};  ///< of its columns, from a run in which they matter

  /// Whether it changes by more than round-off from one of these runs to another.
  bool varies(const Quantity& quantity, const std::vector<std::size_t>& line) const;
};

SweepResults collect_results(const Campaign& campaign, const std::vector<BatchRun>& runs);

/// results.csv. It holds no timing, so that equal campaigns give equal files.
std::string results_csv(const SweepResults& results);

/// The observed order, extrapolated value and convergence index, if the grid is varied.
std::optional<Table> grid_study_table(const SweepResults& results);

/// Each quantity against one variation.
Figure curves_figure(const SweepResults& results, std::size_t variation);

/// The status of the runs over two of the variations, if they are not all alike.
std::optional<Figure> stability_figure(const SweepResults& results);

/// `first_case` is the resolved case of the first run.
ReportPage sweep_report(const SweepResults& results, const std::string& name,
                        const std::string& first_case);

}  // namespace ghostcell
