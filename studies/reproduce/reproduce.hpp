// From a choice of items to their report.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "studies/reproduce/item.hpp"

namespace ghostcell {

/// The named items in the order of the report, or without names the usual ones. Throws BadInput.
std::vector<Item> choose_items(const std::vector<std::string>& names);

/// The jobs of the items, each once.
std::vector<Job> jobs_of(const std::vector<Item>& items, bool quick);

struct Reproduction {
  ReportPage report;
  Table verdicts;               ///< every claim of every item
  Table overview;               ///< their counts, item by item
  std::vector<Check> claims{};  ///< the same, each named "ITEM: SUBJECT"
  std::vector<Check> targets{};
};

/// The runs must be finished.
Reproduction reproduce_items(const std::vector<Item>& items, const std::vector<BatchRun>& runs,
                             const ReproduceOptions& options);

/// One check for each verdict of these items, that it is the same as in an earlier table of them.
std::vector<Check> compare_verdicts(const Table& earlier, const Table& verdicts);

}  // namespace ghostcell
