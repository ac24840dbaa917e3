// Fields along straight lines.
#pragma once

#include "ghostcell/run/case.hpp"
#include "ghostcell/verify/table.hpp"
#include "studies/run/write/field_files.hpp"

namespace ghostcell {

/// A row for each point of each line, and a column for each component of each field. They are
/// interpolated as a probe is, and left empty within a body. Collective.
template <int Dim>
Table sample_profiles(const std::vector<CaseProfile>& profiles, Simulation<Dim>& simulation,
                      const std::vector<CellField<Dim>>& fields);

}  // namespace ghostcell
