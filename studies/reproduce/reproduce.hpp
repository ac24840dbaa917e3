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
  ReportTable verdicts;  ///< every claim of every item
  ReportTable overview;  ///< their counts, item by item
  bool failed = false;
};

/// The runs must be finished.
Reproduction reproduce_items(const std::vector<Item>& items, const std::vector<BatchRun>& runs,
                             bool quick, const Communicator& ranks = {});

}  // namespace ghostcell
