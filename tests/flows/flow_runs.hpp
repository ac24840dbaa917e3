// Running a case that a test has written out.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"

inline ghostcell::RunSummary run_flow(const std::string& toml,
                                      const std::vector<std::string>& settings = {},
                                      const std::filesystem::path& folder = {}) {
  ghostcell::RunOptions options;
  options.folder = folder;
  options.quiet = true;
  options.plots = false;
  return ghostcell::run_case(ghostcell::parse_case(toml, settings), options);
}

inline bool warns_of(const ghostcell::RunSummary& run, const std::string& words) {
  return std::any_of(run.warnings.begin(), run.warnings.end(), [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

/// Within this share of the value.
inline doctest::Approx within(double share, double value) {
  return doctest::Approx(value).epsilon(share).scale(0);
}
