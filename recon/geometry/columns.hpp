// Which rows and columns of a table hold the points of an outline.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "recon/geometry/chains.hpp"
#include "recon/geometry/table.hpp"

namespace ghostcell::geometry {

/// What the rows of one table have in common.
struct RowForm {
  int labels = 0;
  std::size_t numbers = 0;

  explicit RowForm(const TableRow& row) : labels(row.labels), numbers(row.numbers.size()) {}
  // NOLINTNEXTLINE(modernize-use-nullptr): it means the 0 that the compiler compares with
  auto operator<=>(const RowForm&) const = default;
};

/// A row of 999, which ends an element in the files of XFOIL and MSES.
bool is_mses_separator(const TableRow& row);

/// The few commonest forms of row that could hold points, the likeliest first.
std::vector<RowForm> likely_forms(const std::vector<TableRow>& rows);

struct PointRuns {
  std::vector<Chain> runs;  ///< of rows that follow each other; none if the columns are unclear
  std::string columns;      ///< which were used, if there was a choice
  bool mses = false;        ///< rows of 999 part the elements
};

PointRuns point_runs(const std::vector<TableRow>& rows, const RowForm& form);

}  // namespace ghostcell::geometry
