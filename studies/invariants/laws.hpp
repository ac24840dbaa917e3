// Exact laws of moving bodies, checked on random cases.
#pragma once

#include "studies/invariants/invariants.hpp"

namespace ghostcell::invariants {

void add_laws(verify::Catalogue& catalogue, const Options& options);

}  // namespace ghostcell::invariants
