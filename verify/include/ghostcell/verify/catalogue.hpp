// The catalogue of verification studies, and running a choice of them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ghostcell/verify/findings.hpp"
#include "ghostcell/verify/subject.hpp"

namespace ghostcell::verify {

/// One independent piece of work. Its dotted name starts with its family, and starts the names of
/// its checks.
struct Study {
  std::string name;
  std::function<void(const Subject&, Findings&)> run;
  bool only_when_named = false;  ///< too long to run with its family
};

using Catalogue = std::vector<Study>;

Catalogue all_studies();

/// Whether a dotted name is `prefix` or lies under it.
bool lies_under(const std::string& name, const std::string& prefix);

/// The studies under any of these names, or that a named check belongs to; with no name, all that
/// run by default. Throws BadInput for a name that matches nothing.
Catalogue select_studies(const Catalogue& catalogue, const std::vector<std::string>& names);

/// Those that examine one scheme, whose name ends theirs. Throws BadInput for an unknown scheme.
Catalogue studies_of_scheme(Catalogue catalogue, const std::string& name);

/// Runs studies side by side in the caller's TBB arena. `finished` sees them in order, one at a
/// time. A study that throws gets a failed check.
std::vector<Findings> run_studies(const Catalogue& studies, const Subject& subject = {},
                                  const std::function<void(const Findings&)>& finished = {});

}  // namespace ghostcell::verify
