// The numbers that a sweep found, and its report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "studies/report/report.hpp"
#include "studies/sweep/batch.hpp"
#include "studies/sweep/campaign.hpp"

namespace ghostcell {

/// One column of results.csv.
struct ResultColumn {
  std::string name;
  std::string label;                            ///< in a figure; empty if it is not drawn
  int formal_order = 0;                         ///< in the grid spacing; 0 if it gets no grid study
  std::vector<std::optional<double>> values{};  ///< for each run

  bool empty() const;
};

struct SweepResults {
  const Campaign& campaign;
  const std::vector<BatchRun>& runs;
  std::vector<ResultColumn> columns;
};

SweepResults collect_results(const Campaign& campaign, const std::vector<BatchRun>& runs);

/// results.csv. It holds no timing, so that equal campaigns give equal files.
std::string results_csv(const SweepResults& results);

/// The observed order, extrapolated value and convergence index, if grid.spacing is varied.
std::optional<ReportTable> grid_study_table(const SweepResults& results);

/// Each quantity against one variation.
Figure curves_figure(const SweepResults& results, std::size_t variation);

/// The status of the runs over two of the variations.
Figure stability_figure(const SweepResults& results);

/// `first_case` is the resolved case of the first run.
ReportPage sweep_report(const SweepResults& results, const std::string& name,
                        const std::string& first_case);

}  // namespace ghostcell
