// The families of studies that make up the catalogue.
#pragma once

#include "ghostcell/verify/catalogue.hpp"

namespace ghostcell::verify {

void add_weights_studies(Catalogue& catalogue);
void add_own_rows_studies(Catalogue& catalogue);
void add_surface_studies(Catalogue& catalogue);
void add_ordering_studies(Catalogue& catalogue);
void add_ordering_benchmark(Catalogue& catalogue);
void add_reconstruction_studies(Catalogue& catalogue);
void add_poisson_studies(Catalogue& catalogue);
void add_solutions(Catalogue& catalogue);  ///< generated from the files in solutions/
void add_stability_studies(Catalogue& catalogue);
void add_scheme_limit_studies(Catalogue& catalogue);

}  // namespace ghostcell::verify
