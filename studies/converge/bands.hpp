// From the runs of a study to its values, their bands and their orders.
#pragma once

#include "ghostcell/run/case.hpp"
#include "studies/converge/study.hpp"

namespace ghostcell {

/// Every quantity of the finest grid that has a history.
std::vector<BandedValue> banded_values(const StudyRuns& runs, const Case& setup);

/// Whether a run is steady, or its time ran out with only the far end of its wake still moving.
bool is_all_but_steady(const BatchRun& run);

/// Empty unless the case has an exact solution.
std::vector<ErrorNorm> error_norms(const StudyRuns& runs);

/// Whether --quantity NAME means this norm: "pressure" is its L2 norm, or else "pressure.max".
inline bool names_norm(const std::string& name, const ErrorNorm& error) {
  return name == error.field + "." + error.norm || (name == error.field && error.norm == "l2");
}

/// Throws BadInput for a --quantity that a run of the case cannot have.
void check_quantity_names(const StudyPlan& plan, const Case& setup);

/// Marks those named, or else the drags and Nusselt numbers, or else what stands in for them.
void choose_values(std::vector<BandedValue>& values, const std::vector<std::string>& names);

/// From the case's [expected] section, or for a built-in flow from data/published.
void add_references(std::vector<BandedValue>& values, const StudyPlan& plan, const Case& setup);

}  // namespace ghostcell
